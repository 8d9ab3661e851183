import { bodyMatches, type WireResponse } from './wire.js';

/** The wait after a rate limit that names no time. GitHub asks for at least this long. */
export const DEFAULT_LIMIT_DELAY_MS = 60_000;
const FIRST_DELAY_MS = 250;
/** September 2001. A smaller number in a header is a delay in seconds. A larger one is a Unix time. */
const MIN_UNIX_SECONDS = 1e9;
/** Microsoft Graph answers 509 when an app has used up its bandwidth. */
const LIMIT_STATUSES = [429, 509];
/** Only its message tells GitHub's secondary limit from a lack of permission. Its older name is "abuse detection". */
const SECONDARY_LIMIT_MESSAGE = /secondary rate limit|abuse detection/i;
/** Such as GitHub's "API rate limit exceeded", when a proxy has removed the headers. */
const LIMIT_MESSAGE = /rate.?limit.?exceeded/i;

/** Most APIs answer 429 to a rate limit. GitHub may answer 403, with headers or a message that say so. */
export function isRateLimit(response: WireResponse): boolean {
  const { status, headers } = response;
  if (LIMIT_STATUSES.includes(status)) return true;
  if (status !== 403) return false;
  if (headers['retry-after'] !== undefined) return true;
  if (bodyMatches(response, SECONDARY_LIMIT_MESSAGE) || bodyMatches(response, LIMIT_MESSAGE)) return true;

  // GitHub sends its reset time with every response, so that time alone counts only if no remaining count is given.
  const remaining = headers['x-ratelimit-remaining'];
  return remaining === undefined ? Boolean(headers['x-ratelimit-reset']) : remaining === '0';
}

/** The wait that the response's headers name, in milliseconds. */
export function getRequestedDelay(response: WireResponse): number | undefined {
  const { headers } = response;
  const retryAfter = parseDelay(headers['retry-after'], response);
  if (!isRateLimit(response) || hasRequestsLeft(response)) return retryAfter;

  const reset = parseDelay(headers['x-ratelimit-reset'] ?? headers['ratelimit-reset'], response);
  if (retryAfter === undefined || reset === undefined) return retryAfter ?? reset;
  // With no requests left, GitHub wants both times to have passed.
  return headers['x-ratelimit-remaining'] === '0' ? Math.max(retryAfter, reset) : retryAfter;
}

/** The shortest wait that the API allows, in milliseconds. Undefined means back-off, as Stripe and Graph advise. */
export function getRequiredDelay(response: WireResponse): number | undefined {
  const requested = getRequestedDelay(response);
  if (requested !== undefined || !isRateLimit(response)) return requested;

  const isLikeGitHub =
    response.status === 403 || hasRequestsLeft(response) || bodyMatches(response, SECONDARY_LIMIT_MESSAGE);
  return isLikeGitHub ? DEFAULT_LIMIT_DELAY_MS : undefined;
}

/** The wait to tell the caller, in whole seconds. A rate limit always has one. */
export function getRetryAfterSeconds(response: WireResponse): number | undefined {
  const fallback = isRateLimit(response) ? DEFAULT_LIMIT_DELAY_MS : undefined;
  const delay = getRequestedDelay(response) ?? fallback;
  return delay === undefined ? undefined : Math.ceil(delay / 1000);
}

/** The delay after a failed attempt, in milliseconds. It has jitter, so that waiting calls do not all retry at once. */
export function getBackoffDelay(attempt: number): number {
  const jitter = 0.75 + Math.random() / 2;
  return FIRST_DELAY_MS * 2 ** (attempt - 1) * jitter;
}

/** If so, the reset time belongs to another limit than the one that was hit. */
function hasRequestsLeft({ headers }: WireResponse): boolean {
  return Number(headers['x-ratelimit-remaining']) > 0;
}

/** Reads an HTTP date, a delay in seconds, or a Unix time in seconds or milliseconds. */
function parseDelay(header: string | undefined, { headers }: WireResponse): number | undefined {
  if (!header) return undefined;
  const number = Number(header);
  if (number < MIN_UNIX_SECONDS) return Math.max(0, number * 1000);

  const unixMs = number > MIN_UNIX_SECONDS * 1000 ? number : number * 1000;
  const endTime = Number.isNaN(number) ? Date.parse(header) : unixMs;
  // A point in time is on the API's clock, which may differ from ours.
  const now = Date.parse(headers.date ?? '') || Date.now();
  return Number.isFinite(endTime) ? Math.max(0, endTime - now) : undefined;
}
