import { getErrorCode, getErrorMessage } from '../base/errors.js';
import type { Secrets } from './secrets.js';

/** A chain of causes may be a cycle. */
const MAX_CAUSE_DEPTH = 5;

/**
 * Copies an error for use as a `cause`, with only its name, message, stack, code and own cause.
 * Programs print errors whole, and the other fields may hold credentials: got's errors have the request's headers, and
 * Node's HTTP parser keeps the bytes that it received.
 */
export function toSafeCause(error: unknown, secrets?: Secrets, depth = 1): Error {
  const mask = (text: string) => (secrets ? secrets.mask(text) : text);
  const copy = new Error(mask(getErrorMessage(error)));
  if (!(error instanceof Error)) return copy;

  copy.name = error.name;
  copy.stack = mask(error.stack ?? '');
  if (error.cause !== undefined && depth < MAX_CAUSE_DEPTH) copy.cause = toSafeCause(error.cause, secrets, depth + 1);

  const code = getErrorCode(error);
  return code === undefined ? copy : Object.assign(copy, { code });
}
