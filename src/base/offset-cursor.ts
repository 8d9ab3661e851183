import { ScoutError } from './errors.js';

// A list that does not change, such as the operations of an API, is paged with an index as the cursor.

/** The size limit of a list, search or schema result. */
export const MAX_CATALOG_RESULT_BYTES = 8000;

const DIGITS = /^\d+$/;

/** Returns the index at which the page starts. Throws if the cursor is not an index of the list. */
export function readOffset(cursor: string | undefined, listLength: number): number {
  if (cursor === undefined) return 0;

  const offset = Number(cursor);
  // An empty list has a first page too.
  const isInRange = offset === 0 || offset < listLength;
  if (DIGITS.test(cursor) && isInRange) return offset;

  throw new ScoutError(
    'invalid_arguments',
    'The cursor does not belong to this list.',
    'Pass the `next` value from the previous result with the same other arguments, or no cursor to start again.',
  );
}

/** The `next` member of a result whose page ends before the index `end`. The last page has none. */
export function getNextOffset(end: number, listLength: number): { next?: string } {
  return end < listLength ? { next: String(end) } : {};
}
