import { ScoutError } from '../base/errors.js';
import { asArray, getAtPath, getOwn } from '../base/json.js';
import type { DecodedBody } from '../reply/decode.js';

const FAILURE_STATUS = /^(?:error|fail)/i;

/** Throws if a later page is really an error with a 2xx status. It has no items, so it would look like the end. */
export function checkIsPage(body: DecodedBody, status: number, itemsPath: string[] | undefined): void {
  if (body.kind !== 'json') {
    throw new ScoutError('upstream_error', `It is ${body.kind === 'empty' ? 'empty' : 'not JSON'} (${status}).`);
  }
  if (!itemsPath) return;

  const { data } = body;
  const list = getAtPath(data, itemsPath);
  if (asArray(list).length > 0) return;

  // Some APIs leave out an empty list, so a missing list counts only together with a 202 or a message.
  const hasMessageInsteadOfList = !Array.isArray(list) && (status === 202 || hasContent(getOwn(data, 'message')));
  if (reportsFailure(data) || hasMessageInsteadOfList) {
    throw new ScoutError('upstream_error', `It has no items, but: ${JSON.stringify(data)}`);
  }
}

function reportsFailure(data: unknown): boolean {
  return (
    hasContent(getOwn(data, 'error')) ||
    hasContent(getOwn(data, 'errors')) ||
    getOwn(data, 'success') === false ||
    FAILURE_STATUS.test(String(getOwn(data, 'status')))
  );
}

/** False for null, false, 0, "", [] and {}. */
function hasContent(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.keys(value).length > 0 : Boolean(value);
}
