import { NoToken } from '../auth/token-source.js';
import { findLargestFitting } from '../base/collections.js';
import { type Failure, ScoutError, toFailure } from '../base/errors.js';
import { isObject, jsonByteLength } from '../base/json.js';
import { truncate } from '../base/text.js';
import { TRUNCATION_BYTES } from '../reply/results.js';
import type { Selection } from '../reply/select.js';
import { isBlankBody } from './body-input.js';
import { type Run, shown } from './call.js';
import type { BatchReply, CallInput } from './contract.js';
import type { Job, Order } from './job.js';
import { invalidArguments } from './prepare.js';
import { Call } from './single.js';

const MOST_INPUTS = 500;
const AT_ONCE = 4;
/** A write that starts with less of the time left would too likely end in doubt. */
const LAST_START_SHARE = 0.1;

type Outcome = BatchReply['results'][number];

export async function batchJob(order: Order, each: CallInput[], selection: Selection | undefined): Promise<Job> {
  if (each.length === 0 || each.length > MOST_INPUTS) {
    throw new ScoutError(
      'invalid_arguments',
      `each has ${each.length} inputs, and takes 1 to ${MOST_INPUTS}.`,
      each.length === 0 ? 'Leave it out for a single call.' : 'Split it into several calls.',
    );
  }
  if (order.args.cursor !== undefined)
    throw new ScoutError(
      'invalid_arguments',
      'cursor cannot be used with each.',
      "Go on with one input at a time, with that input's own params.",
    );
  const calls = await prepareAll(order, each);
  refuseSharedKey(calls, order);
  return {
    identity: calls.map((call) => call.identity),
    requests: calls.map((call) => shown(call.prepared, order.caller)),
    bodies: calls.map((call) => call.prepared.request.body?.bytes),
    isSingle: false,
    note: calls.find((call) => call.prepared.note)?.prepared.note,
    run: async (run) => fitBatch(await runAll(calls, run, selection, order), run),
  };
}

/** Under one key, the API would apply the first input and answer the others with its result. */
function refuseSharedKey(calls: Call[], { operation: { idempotencyHeader } }: Order): void {
  if (!idempotencyHeader) return;
  if (new Set(calls.map((call) => call.prepared.request.headers[idempotencyHeader])).size === calls.length) return;
  throw new ScoutError(
    'invalid_arguments',
    `Several inputs have the same ${idempotencyHeader}, so the API would apply only one of them.`,
    'Leave it out: each input then gets a key of its own.',
  );
}

/** An input over what all share, field by field. */
function over(shared: CallInput, own: CallInput): CallInput {
  const input = {
    ...own,
    content_type: own.content_type ?? shared.content_type,
    params: { ...shared.params, ...own.params },
  };
  const hasBody = ({ body, body_text }: CallInput) => body_text !== undefined || !isBlankBody(body);
  if (!hasBody(shared)) return input;
  if (!hasBody(own)) return { ...input, body: shared.body, body_text: shared.body_text };
  // Its own fields come first, since a preview that is cut must still tell the inputs apart.
  if (isObject(shared.body) && isObject(own.body) && shared.body_text === undefined)
    return { ...input, body: { ...own.body, ...shared.body, ...own.body } };
  throw new ScoutError('invalid_arguments', 'Its body cannot be joined with the shared one. Give only one of them.');
}

async function prepareAll(order: Order, each: CallInput[]): Promise<Call[]> {
  const calls: Call[] = [];
  const problems = new Map<string, number[]>();
  for (const [index, own] of each.entries()) {
    try {
      calls.push(await Call.prepare(order, over(order.args, own), index));
    } catch (error) {
      if (!(error instanceof ScoutError) || error.code !== 'invalid_arguments') throw error;
      problems.set(error.message, [...(problems.get(error.message) ?? []), index]);
    }
  }
  const worded = [...problems].map(
    ([message, [first, ...others]]) =>
      `each[${first}]${others.length > 0 ? ` and ${others.length} more` : ''}: ${message}`,
  );
  if (worded.length > 0) throw invalidArguments(worded, order.api.catalog.qualify(order.operation.id));
  return calls;
}

async function runAll(
  calls: Call[],
  run: Run,
  selection: Selection | undefined,
  { operation, caller }: Order,
): Promise<Outcome[]> {
  const { deadline } = run;
  const outcomes: Outcome[] = [];
  const waiting = calls.entries();
  let halted: string | undefined;
  let done = 0;
  const outcomeOf = async (call: Call): Promise<Outcome> => {
    const margin = operation.mutating ? deadline.seconds * 1000 * LAST_START_SHARE : 0;
    if (deadline.millisecondsLeft <= margin)
      halted ??= deadline.isCancelled ? 'the call was cancelled' : 'time ran out';
    if (halted) return { error: { code: 'not_sent', message: `Not sent: ${halted}.` } };
    try {
      return await call.run(run, selection);
    } catch (error) {
      const failure = toFailure(error);
      if (failure.code === 'rate_limited') halted ??= 'an earlier input met a rate limit';
      if (failure.details?.status === 401) halted ??= 'the credential was refused';
      if (error instanceof NoToken) halted ??= 'no credential could be got';
      return { error: failure };
    }
  };
  const work = async () => {
    for (const [index, call] of waiting) {
      outcomes[index] = await outcomeOf(call);
      caller.onProgress?.({ done: ++done, total: calls.length, message: `${done} of ${calls.length} inputs` });
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return outcomes;
}

const brief =
  (length: number) =>
  (outcome: Outcome): Outcome => {
    if (!('error' in outcome))
      return { status: outcome.status, ...(outcome.more && length > 0 && { more: outcome.more }) };
    const error: Failure = {
      code: outcome.error.code,
      message: length > 0 ? truncate(outcome.error.message, length) : '',
    };
    return { error };
  };

/** Every input's outcome stays visible as long as possible: headers go first, then data from the end, then messages. */
async function fitBatch(outcomes: Outcome[], { services, results }: Run): Promise<BatchReply> {
  const failed = outcomes.filter((outcome) => 'error' in outcome).length;
  const limit = services.maxResultBytes;
  const lean = outcomes.map((outcome) => ('error' in outcome ? outcome : { ...outcome, headers: undefined }));
  const whole = [outcomes, lean].find((list) => jsonByteLength({ results: list, failed }) <= limit);
  if (whole) return { results: whole, failed };
  const fits = (list: Outcome[]) => jsonByteLength(list) <= limit - TRUNCATION_BYTES;
  const short = [120, 0].map((length) => outcomes.map(brief(length))).find(fits);
  if (short) {
    const mixed = (count: number) => [...lean.slice(0, count), ...short.slice(count)];
    const count = findLargestFitting(outcomes.length, (candidate) => fits(mixed(candidate)));
    return {
      results: mixed(count),
      failed,
      truncated: await results.keep(outcomes, `From input ${count} on, only the status or error is shown.`),
    };
  }
  const shortest = outcomes.map(brief(0));
  const count = findLargestFitting(outcomes.length, (candidate) => fits(shortest.slice(0, candidate)));
  return {
    results: shortest.slice(0, count),
    failed,
    truncated: await results.keep(outcomes, `Shows the status of ${count} of ${outcomes.length} inputs.`),
  };
}
