import { Deadline } from '../base/deadline.js';
import { ScoutError } from '../base/errors.js';
import { isObject, withValueAtPath } from '../base/json.js';
import { isBlankBody } from '../call/body-input.js';
import type { CallResult, SendOptions } from '../call/call.js';
import type { FixedValues } from '../call/context.js';
import { isNumberedStep } from '../paging/page-collector.js';
import { findLargestPageSize } from '../paging/page-size.js';
import { findPagingInputs, getInputValue, PAGING_NAMES } from '../paging/paging-inputs.js';
import { JsonText } from '../reply/json-text.js';
import { runTask } from '../reply/tasks.js';
import {
  type PreparedOperation,
  prepareOperation,
  type ScriptCallArguments,
  type ScriptHost,
  sendOperation,
  toScriptValue,
} from './operation.js';
import { SCRIPT_TASKS } from './script-tasks.js';

export interface ReadOptions extends Pick<SendOptions, 'budget' | 'onResponse' | 'throttle'> {
  signal: AbortSignal;
}

/** Big data in it is `JsonText`. */
export interface ReadResult {
  value: unknown;
  /** The reply's data, or the items of all pages. */
  data: unknown;
  /** Something that the caller should know, although the read succeeded. */
  note?: string;
}

/** A read gave only a part of its data. A script that catches this finds that part in the error's `data`. */
export class IncompleteReadError extends ScoutError {
  constructor(
    reason: string,
    status: number,
    readonly data: unknown,
    retryAfter?: number,
  ) {
    const hint = 'If a part is enough, catch this error and use its data.';
    super('upstream_error', `The data is incomplete. ${reason}`, hint, {
      status,
      ...(retryAfter !== undefined && { retry_after: retryAfter }),
    });
  }
}

/** A script's `call` of a read. */
export async function readOne(
  prepared: PreparedOperation,
  args: ScriptCallArguments,
  { signal, ...options }: ReadOptions,
): Promise<ReadResult> {
  const result = await sendOperation(prepared, signal, {
    ...options,
    // The steps of a workflow look into their data.
    keepsJsonText: prepared.call !== undefined,
  });
  const { status, data, note } = result.reply;
  if (result.incompleteNote) throw new IncompleteReadError(result.incompleteNote, status, data);

  // The script sees only the data, which would look like an empty answer.
  if (status === 202 && !args.reply) {
    return {
      value: toScriptValue(result, args),
      data,
      note: 'The API answered 202, so the data may not be ready yet.',
    };
  }

  const missesPages = result.nextStep !== undefined && !asksForOnePage(prepared);
  // A numbered page may turn out to be empty.
  const gave = isNumberedStep(result.nextStep) ? 'may have given' : 'gave';
  const pageNote = `call() ${gave} only the first page. all() gives the items of every page.`;
  return { value: toScriptValue(result, args), data, note: missesPages ? pageNote : note };
}

/** Prepares a script's `all`, with the largest page size unless the script chose one. */
export async function prepareAll(
  host: ScriptHost,
  args: ScriptCallArguments,
  fixed: FixedValues,
): Promise<PreparedOperation> {
  const { api, operation } = host.resolve(args.operation);
  if (operation.mutating || operation.isWorkflow) {
    const kind = operation.mutating ? 'a write' : 'a workflow';
    throw new ScoutError('invalid_arguments', `It is ${kind}, so all() cannot page through it.`, 'Use call().');
  }

  const prepared = await prepareOperation(host, args, fixed);
  const largest = findLargestPageSize(findPagingInputs(api.catalog.spec, operation));
  if (!largest || !prepared.call || getInputValue(prepared.call.input, largest.input) !== undefined) return prepared;

  const { place, path } = largest.input;
  if (place === 'body' && !isBlankBody(args.body) && !isObject(args.body)) return prepared;
  const sizedArgs = { ...args, [place]: withValueAtPath(args[place], path, largest.size) };
  // The size was our idea, so it must not make a valid call invalid.
  return prepareOperation(host, sizedArgs, fixed).catch(() => prepared);
}

/** A script's `all`. It throws rather than return a part of the list. */
export async function readAll(prepared: PreparedOperation, { signal, ...options }: ReadOptions): Promise<ReadResult> {
  // Each page has the API's time limit. The list as a whole may take as long as the script does.
  const result = await Deadline.run(24 * 60 * 60, signal, (deadline) =>
    prepared.send({
      deadline,
      secondsPerPage: prepared.context.api.policy.timeoutSeconds,
      maxPages: Number.POSITIVE_INFINITY,
      keepsJsonText: true,
      ...options,
    }),
  );

  const { status, data, note } = result.reply;
  const items = await findItems(prepared, result, signal);
  if (result.incompleteNote || result.nextStep) {
    const reason = result.incompleteNote ?? 'The API has more pages, but they cannot be joined.';
    throw new IncompleteReadError(reason, result.failedStatus ?? status, items ?? data, result.retryAfter);
  }
  if (items) return { value: items, data: items, note };
  throw new ScoutError('invalid_arguments', 'Its reply has no list.', 'Use call() to get the reply itself.', {
    status,
  });
}

function findItems(prepared: PreparedOperation, { reply, itemsPath }: CallResult, signal: AbortSignal) {
  const { status, data } = reply;
  const input = { status, data, itemsPath, hasPagingInputs: listPagingInputs(prepared).length > 0 };
  const owner = { callerId: prepared.context.caller.id, signal };
  return runTask(SCRIPT_TASKS.findItems, input, owner, data instanceof JsonText);
}

/** A script that sets a position or a small page size knows that it gets one page. */
function asksForOnePage(prepared: PreparedOperation): boolean {
  const { call } = prepared;
  if (!call) return false;

  const inputs = listPagingInputs(prepared);
  const largest = findLargestPageSize(inputs);
  return inputs.some((input) => {
    const value = getInputValue(call.input, input);
    const isLargestSize = input === largest?.input && Number(value) >= largest.size;
    return value !== undefined && !isLargestSize;
  });
}

function listPagingInputs({ context, operation }: PreparedOperation) {
  const namePatterns = Object.values(PAGING_NAMES);
  const inputs = findPagingInputs(context.api.catalog.spec, operation);
  return inputs.filter(({ name }) => namePatterns.some((pattern) => pattern.test(name)));
}
