import { findLargestFitting } from '../base/collections.js';
import { jsonByteLength } from '../base/json.js';
import { getNextOffset, MAX_CATALOG_RESULT_BYTES, readOffset } from '../base/offset-cursor.js';
import { type CatalogEntry, type Hit, type Qualify, toHit } from './entries.js';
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
export function createListingPage(
  groups: Pick<Group, 'name' | 'entries'>[],
  operations: CatalogEntry[],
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
      ...(shown.length > 0 && { operations: shown.map((entry) => toHit(entry, qualify)) }),
      ...getNextOffset(end, total),
    };
  };
  const fitting = findLargestFitting(
    Math.min(total - start, MOST_ROWS),
    (count) => jsonByteLength(page(count)) <= MAX_CATALOG_RESULT_BYTES,
  );
  return page(Math.max(1, fitting));
}
