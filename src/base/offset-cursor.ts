import { ScoutError } from './errors.js';

/** Where a page of a fixed list starts. */
export function readOffset(cursor: string | undefined, length: number): number {
  if (cursor === undefined) return 0;
  if (/^\d+$/.test(cursor) && Number(cursor) < Math.max(length, 1)) return Number(cursor);
  throw new ScoutError(
    'invalid_arguments',
    'The cursor is not one of this listing.',
    'Pass the `next` of the previous answer with the same other arguments, or no cursor to start again.',
  );
}

export function getNextOffset(end: number, length: number): { next?: string } {
  return end < length ? { next: String(end) } : {};
}

/** The most bytes in a list, search or schema result. */
export const MAX_CATALOG_RESULT_BYTES = 8000;
