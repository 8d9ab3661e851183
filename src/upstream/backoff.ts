import type { Received } from './wire.js';

/** The failures that another try may not meet. */
export const PASSING_STATUSES = [408, 500, 502, 503, 504];

const FIRST_DELAY = 250;
/** A reset beyond this is a moment in unix time; below it, a number of seconds. */
const EARLIEST_MOMENT = 1e9;

export function isRateLimit({ status, headers }: Received): boolean {
  if (status !== 403) return status === 429;
  // GitHub sends its reset time with every reply, so that counts only when nothing remains.
  const remaining = headers['x-ratelimit-remaining'] ?? (headers['x-ratelimit-reset'] && '0');
  return headers['retry-after'] !== undefined || remaining === '0';
}

/** How long the API asked us to wait, in milliseconds. */
export function askedDelay(received: Received): number | undefined {
  const { headers } = received;
  const said =
    headers['retry-after'] ??
    (isRateLimit(received) ? (headers['x-ratelimit-reset'] ?? headers['ratelimit-reset']) : undefined);
  if (!said) return undefined;
  const number = Number(said);
  const moment = Number.isNaN(number) ? Date.parse(said) : number > EARLIEST_MOMENT * 1000 ? number : number * 1000;
  const delay = number < EARLIEST_MOMENT ? moment : moment - Date.now();
  return Number.isNaN(delay) ? undefined : Math.max(0, delay);
}

/** With jitter, so that waiting calls do not all return at once. */
export function backoff(attempt: number): number {
  return FIRST_DELAY * 2 ** (attempt - 1) * (0.75 + Math.random() / 2);
}
