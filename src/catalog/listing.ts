import { largestFitting } from '../base/collections.js';
import { jsonBytes } from '../base/json.js';
import { CATALOG_RESULT_BYTES, nextOffset, readOffset } from '../base/offset-cursor.js';
import { type Entry, type Hit, hitOf, type Qualify } from './entries.js';
import type { Group } from './groups.js';

/** More rows than can fit in a page. */
const MOST_ROWS = 400;

export interface Listing {
  groups?: { name: string; count: number }[];
  operations?: Hit[];
  /** Pass it as `cursor` for the next page. */
  next?: string;
}

/** One page: the groups come first, then the operations. */
export function listingPage(
  groups: Pick<Group, 'name' | 'entries'>[],
  operations: Entry[],
  cursor: string | undefined,
  qualify: Qualify,
): Listing {
  const total = groups.length + operations.length;
  const start = readOffset(cursor, total);
  const page = (count: number): Listing => {
    const end = start + count;
    const shownGroups = groups
      .slice(start, end)
      .map(({ name, entries }) => ({ name: qualify(name), count: entries.length }));
    const shown = operations.slice(Math.max(0, start - groups.length), Math.max(0, end - groups.length));
    return {
      ...((shownGroups.length > 0 || total === 0) && { groups: shownGroups }),
      ...(shown.length > 0 && { operations: shown.map((entry) => hitOf(entry, qualify)) }),
      ...nextOffset(end, total),
    };
  };
  const fitting = largestFitting(
    Math.min(total - start, MOST_ROWS),
    (count) => jsonBytes(page(count)) <= CATALOG_RESULT_BYTES,
  );
  return page(Math.max(1, fitting));
}
