import { findLargestFitting } from '../base/collections.js';
import { jsonByteLength } from '../base/json.js';
import { getNextOffset, MAX_CATALOG_RESULT_BYTES, readOffset } from '../base/offset-cursor.js';
import { type CatalogEntry, type Hit, type Qualify, toHit } from './entries.js';
import type { Group } from './groups.js';

/** This many rows never fit in one page, so larger pages are not tried. */
const MAX_PAGE_ROWS = 400;

export interface Listing {
  groups?: { name: string; count: number }[];
  operations?: Hit[];
  /** Pass this as `cursor` to get the next page. */
  next?: string;
}

/** Creates the largest page that fits in a result. The groups come first, then the operations. */
export function createListingPage(
  groups: Pick<Group, 'name' | 'entries'>[],
  operations: CatalogEntry[],
  cursor: string | undefined,
  qualify: Qualify,
): Listing {
  const totalRows = groups.length + operations.length;
  const start = readOffset(cursor, totalRows);

  const createPage = (rowCount: number): Listing => {
    const end = start + rowCount;
    const pageGroups = groups.slice(start, end);
    const pageOperations = operations.slice(Math.max(0, start - groups.length), Math.max(0, end - groups.length));

    const page: Listing = {};
    // An empty listing has `groups: []`, so that the result is not an empty object.
    if (pageGroups.length > 0 || totalRows === 0) {
      page.groups = pageGroups.map(({ name, entries }) => ({ name: qualify(name), count: entries.length }));
    }
    if (pageOperations.length > 0) page.operations = pageOperations.map((entry) => toHit(entry, qualify));
    return { ...page, ...getNextOffset(end, totalRows) };
  };

  const fits = (rowCount: number) => jsonByteLength(createPage(rowCount)) <= MAX_CATALOG_RESULT_BYTES;
  const fittingRows = findLargestFitting(Math.min(totalRows - start, MAX_PAGE_ROWS), fits);
  // A page has at least one row even if that row is too large, because the cursor must always advance.
  return createPage(Math.max(1, fittingRows));
}
