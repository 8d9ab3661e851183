import { ScoutError } from '../base/errors.js';
import { asArray, getAtPath, getOwn } from '../base/json.js';
import type { Content } from '../reply/decode.js';

/** Not null, 0, "", [] or {}. */
function isFilled(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.keys(value).length > 0 : Boolean(value);
}

/** An error that comes with a 200 must not pass for the end. */
export function checkIsPage(content: Content, status: number, items: string[] | undefined): void {
  if (content.kind !== 'json')
    throw new ScoutError('upstream_error', `It is ${content.kind === 'empty' ? 'empty' : 'not JSON'} (${status}).`);
  const { data } = content;
  const list = items && getAtPath(data, items);
  if (!items || asArray(list).length > 0) return;
  const saysFailed =
    isFilled(getOwn(data, 'error')) ||
    isFilled(getOwn(data, 'errors')) ||
    getOwn(data, 'success') === false ||
    /^(?:error|fail)/i.test(String(getOwn(data, 'status')));
  // Some APIs leave an empty list out, so its absence alone is no failure.
  if (saysFailed || (!Array.isArray(list) && (status === 202 || isFilled(getOwn(data, 'message')))))
    throw new ScoutError('upstream_error', `It has no items, but: ${JSON.stringify(data)}`);
}
