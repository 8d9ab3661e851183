import { ScoutError } from '../base/errors.js';
import { parseExact, tryParseJson } from '../base/exact-json.js';
import { isObject } from '../base/json.js';
import { getMediaKind } from '../base/media-type.js';
import { escapeMarkup } from '../base/text.js';
import type { FixedValues } from '../call/context.js';
import { percentEncode } from '../request/encoding.js';
import {
  listUploadHashes,
  type PreparedOperation,
  prepareOperation,
  type ScriptCallArguments,
  type ScriptHost,
} from './operation.js';
import { type StandInState, StandIns } from './stand-ins.js';

export interface PlannedWrite {
  /** From 1, in the script's order. It stays the same when the rest of a stopped plan is confirmed. */
  number: number;
  /** With placeholders for its stand-ins. */
  args: ScriptCallArguments;
  /** How it differs from what the script read, as lines for a preview. */
  changes?: string[];
}

/** The writes that a script wants to send. It is plain JSON, so that any replica can apply it. */
export interface Plan extends FixedValues {
  writes: PlannedWrite[];
  standIns: Record<number, StandInState>;
  /** What the script returned, with placeholders. */
  value: unknown;
}

export interface PreparedWrite extends PlannedWrite {
  /** With placeholders. This is what is previewed. */
  operation: PreparedOperation;
}

export interface PreparedPlan {
  plan: Plan;
  standIns: StandIns;
  writes: PreparedWrite[];
}

/** Validates a stored plan again, against the spec, the settings and the files as they are now. */
export async function preparePlan(host: ScriptHost, plan: Plan): Promise<PreparedPlan> {
  const standIns = new StandIns(plan.seed, plan.standIns);
  const writes: PreparedWrite[] = [];
  for (const write of plan.writes) writes.push(await prepareWrite(host, plan, standIns, write));
  return { plan, standIns, writes };
}

/** Validates a write, with placeholders in place of its stand-ins. */
export async function prepareWrite(
  host: ScriptHost,
  fixed: FixedValues,
  standIns: StandIns,
  write: PlannedWrite,
): Promise<PreparedWrite> {
  const operation = await prepareOperation(host, write.args, getWriteValues(fixed, write), standIns.isPending);
  if (standIns.findIn(write.args).length > 0) checkStandInsAreShown(write.args, operation, standIns);
  return { ...write, operation };
}

/** The request to send: the previewed one, with its stand-ins filled in, validated and escaped like any argument. */
export async function fillWrite(
  host: ScriptHost,
  { plan, standIns }: PreparedPlan,
  write: PreparedWrite,
): Promise<PreparedOperation> {
  const { args, operation: previewed } = write;
  if (standIns.findIn(args).length === 0) return previewed;

  const params = standIns.fillArguments(args.params);
  const filledArgs = host.readArguments({ ...args, params, body: fillBody(write, standIns) });
  const filled = await prepareOperation(host, filledArgs, getWriteValues(plan, write));

  // A file may have changed since the confirmation. And a value from an API must never name a file of ours.
  if (listUploadHashes(filled.values.body).join() !== listUploadHashes(previewed.values.body).join()) {
    throw new ScoutError('not_sent', 'It would upload other files than its preview showed, so it was not sent.');
  }
  return filled;
}

/** Each write has its own seed, and so its own idempotency key. */
function getWriteValues({ now, seed }: FixedValues, { number }: PlannedWrite): FixedValues {
  return { now, seed: `${seed}/${number}` };
}

/** A body that is given as text has a syntax of its own, which a value must not break out of. */
function fillBody({ args: { body }, operation }: PreparedWrite, standIns: StandIns): unknown {
  const previewed = operation.call?.input.body;
  if (!standIns.isPending(body) || !previewed || standIns.findWhole(body)) return standIns.fillArguments(body);

  const wasParsed = previewed.value !== body;
  if (wasParsed) return standIns.fillArguments(tryParseJson(body, parseExact));
  if (previewed.contentType.includes('xml')) return standIns.fillArguments(body, escapeMarkup);
  return standIns.fillArguments(body, getMediaKind(previewed.contentType) === 'form' ? percentEncode : undefined);
}

/** A person must see where each unknown value goes. So a stand-in can only be a value that the preview shows. */
function checkStandInsAreShown(args: ScriptCallArguments, prepared: PreparedOperation, standIns: StandIns): void {
  const { params, body, ...others } = args;
  const shown = new Set(standIns.findIn(prepared.call ? prepared.requests : prepared.values));
  const isHidden = standIns.findIn([params, body]).some((index) => !shown.has(index));
  if (isHidden || standIns.findIn(others).length > 0 || hasPendingKey(prepared.values, standIns)) {
    throw new ScoutError(
      'invalid_arguments',
      "A write's result can be a value in params or body. It cannot be a field's name, a file or an option.",
    );
  }
}

function hasPendingKey(value: unknown, standIns: StandIns): boolean {
  if (Array.isArray(value)) return value.some((item) => hasPendingKey(item, standIns));
  if (!isObject(value) || Object.getPrototypeOf(value) !== Object.prototype) return false;
  return Object.entries(value).some(([key, member]) => standIns.isPending(key) || hasPendingKey(member, standIns));
}
