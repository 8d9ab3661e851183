import { STATUS_CODES } from 'node:http';
import type { Forwarded } from '../auth/api-auth.js';
import { ScoutError } from '../base/errors.js';
import { getOwn, isObject, jsonByteLength } from '../base/json.js';
import { extractPageText, truncate } from '../base/text.js';
import { type Content, usefulHeaders } from '../reply/decode.js';
import { cutToFit } from '../reply/fit.js';
import { askedDelay, isRateLimit } from '../upstream/backoff.js';
import { type Answer, CHECK_FIRST } from '../upstream/send.js';
import { isSuccess } from '../upstream/wire.js';
import type { Prepared } from './prepare.js';

const MESSAGE_KEYS = [
  'message',
  'Message',
  'error_description',
  'errorMessage',
  'errorMessages',
  'detail',
  'error',
  'errors',
  'title',
  'description',
  'reason',
];
const LONGEST_MESSAGE = 500;
const MOST_BODY_BYTES = 2000;

/** The sentence for people in an error body, wherever this API puts it. */
function messageIn(value: unknown, depth = 0): string | undefined {
  if (typeof value === 'string') return value.trim() || undefined;
  const inner = Array.isArray(value) ? value.slice(0, 1) : isObject(value) ? MESSAGE_KEYS.map((key) => value[key]) : [];
  return depth < 4 ? inner.map((member) => messageIn(member, depth + 1)).find(Boolean) : undefined;
}

const HINTS: Record<number, string> = {
  400: 'Correct the arguments as the message says.',
  404: 'Check the ids in params. Some APIs also answer so when the credential lacks access.',
  422: 'Correct the arguments as the message says.',
};

/** Some APIs answer 200 to everything, and tell of a failure in the body. */
export function saysItFailed(content: Content): boolean {
  return (
    content.kind === 'json' && getOwn(content.data, 'ok') === false && typeof getOwn(content.data, 'error') === 'string'
  );
}

function wordsOf(content: Content, { secrets }: Answer): string | undefined {
  if (content.kind === 'json') return messageIn(content.data);
  if (content.kind !== 'text') return undefined;
  // Entities may have kept a secret from being masked before.
  return content.isPage ? secrets.hide(extractPageText(content.data)) : content.data.trim();
}

/** A reply that is no success, as an error that carries the API's own words. */
export function apiError(
  { api, operation }: Prepared,
  answer: Answer,
  content: Content,
  forwarded: Forwarded,
): ScoutError {
  const { status } = answer;
  const data = content.kind === 'json' ? content.data : undefined;
  const said = wordsOf(content, answer);
  const message = `The API answered ${status}${isSuccess(status) ? ' with an error' : ''}${said ? `: ${truncate(said, LONGEST_MESSAGE)}` : ` ${STATUS_CODES[status] ?? ''}`.trimEnd()}`;
  const saysMore = data !== undefined && jsonByteLength(data) > jsonByteLength({ message: said ?? '' });
  const headers = status < 400 || isRateLimit(answer) ? usefulHeaders(answer, operation.method) : undefined;
  const details = {
    status,
    ...(saysMore && { body: cutToFit(data, MOST_BODY_BYTES).data }),
    ...(headers && { headers }),
  };

  if (answer.inDoubt)
    return new ScoutError(
      'outcome_unknown',
      `${message.replace(/\.?$/, '.')} The write may or may not have been applied.`,
      CHECK_FIRST,
      details,
    );
  if (isRateLimit(answer)) {
    const delay = askedDelay(answer);
    const seconds = delay === undefined ? undefined : Math.ceil(delay / 1000);
    return new ScoutError(
      'rate_limited',
      message,
      `Wait ${seconds === undefined ? 'a while' : `${seconds} s`}, then call again.`,
      { ...details, retry_after: seconds },
    );
  }
  if (answer.isAway && status >= 400) {
    const hint = `This came from ${answer.url.origin}, to which the API redirected. No credential goes there.`;
    return new ScoutError('upstream_error', message, hint, details);
  }
  if (status === 401 || status === 403 || (isSuccess(status) && /auth(?!or\b)|token|scope/i.test(said ?? '')))
    return new ScoutError('upstream_error', message, api.upstream.adviceFor(operation, status, forwarded), details);
  if (status >= 300 && status < 400) {
    const hint = operation.mutating
      ? 'A write is never sent on to a redirect. Call the operation for the new location.'
      : 'This redirect may not be followed.';
    return new ScoutError('upstream_error', message, hint, details);
  }
  return new ScoutError(
    'upstream_error',
    message,
    status >= 500 ? 'The fault is at the API. Try again later.' : HINTS[status],
    details,
  );
}
