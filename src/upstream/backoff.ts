import type { WireResponse } from './wire.js';

const FIRST_DELAY_MS = 250;
/** September 2001. A smaller number in a header is a delay in seconds. A larger one is a Unix time. */
const MIN_UNIX_SECONDS = 1e9;

/** Most APIs answer 429 to a rate limit. GitHub may answer 403, with headers that tell it from a lack of permission. */
export function isRateLimit({ status, headers }: WireResponse): boolean {
  if (status === 429) return true;
  if (status !== 403) return false;
  if (headers['retry-after'] !== undefined) return true;

  // GitHub sends its reset time with every response, so that time alone counts only if no remaining count is given.
  const remaining = headers['x-ratelimit-remaining'];
  return remaining === undefined ? Boolean(headers['x-ratelimit-reset']) : remaining === '0';
}

/** How long the API asks us to wait, in milliseconds. */
export function getRequestedDelay(response: WireResponse): number | undefined {
  const header = findDelayHeader(response);
  if (!header) return undefined;

  const delay = parseDelay(header);
  return Number.isNaN(delay) ? undefined : Math.max(0, delay);
}

/** The delay after a failed attempt, in milliseconds. It has jitter, so that waiting calls do not all retry at once. */
export function getBackoffDelay(attempt: number): number {
  const jitter = 0.75 + Math.random() / 2;
  return FIRST_DELAY_MS * 2 ** (attempt - 1) * jitter;
}

function findDelayHeader(response: WireResponse): string | undefined {
  const { headers } = response;
  if (headers['retry-after'] !== undefined) return headers['retry-after'];
  if (!isRateLimit(response)) return undefined;
  return headers['x-ratelimit-reset'] ?? headers['ratelimit-reset'];
}

/** Reads an HTTP date, a delay in seconds, or a Unix time in seconds or milliseconds. */
function parseDelay(header: string): number {
  const number = Number(header);
  if (Number.isNaN(number)) return Date.parse(header) - Date.now();
  if (number < MIN_UNIX_SECONDS) return number * 1000;

  const isInMilliseconds = number > MIN_UNIX_SECONDS * 1000;
  return (isInMilliseconds ? number : number * 1000) - Date.now();
}
