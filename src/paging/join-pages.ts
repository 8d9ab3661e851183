import { asObject, getAtPath, getOwn, isObject, withValueAtPath } from '../base/json.js';
import { findListPaths } from './item-list.js';

/** Top-level fields that say something about further pages, such as `has_more`, `next_cursor` or `meta`. */
const PAGING_FIELD_NAME =
  /next|more|last|cursor|token|continu|marker|^_?links$|^pag(?:ing|ination|e_?info)$|^(?:response_)?meta(?:data)?$|deltalink/i;

/**
 * Joins the data of several pages into one value that looks like a single big page.
 * If `isBackward` is true, the items of each page go before those of the page that was fetched before it.
 */
export function joinPages(pages: unknown[], itemsPath: string[] | undefined, isBackward: boolean): unknown {
  if (pages.length === 1) return pages[0];

  let joined = joinTopLevelFields(pages, itemsPath?.[0]);
  const isItemsPath = (path: string[]) => JSON.stringify(path) === JSON.stringify(itemsPath);
  const listPaths = findListPaths(joined);
  if (itemsPath && !listPaths.some(isItemsPath)) listPaths.push(itemsPath);

  for (const path of listPaths) {
    const lists = pages.map((page) => getAtPath(page, path)).filter(Array.isArray);
    // A list that is the same on every page, such as column names, is kept once.
    if (!isItemsPath(path) && areAllEqual(lists)) continue;
    if (isBackward) lists.reverse();
    joined = withValueAtPath(joined, path, lists.flat());
  }
  return joined;
}

export function isPagingFieldName(key: string): boolean {
  return PAGING_FIELD_NAME.test(key);
}

function joinTopLevelFields(pages: unknown[], itemsKey: string | undefined): unknown {
  let joined = pages[0];
  if (!isObject(joined)) return joined;

  for (const key of new Set(pages.flatMap((page) => Object.keys(asObject(page))))) {
    // Paging fields come from the last page, so that they are true for the joined data.
    const isPagingField = isPagingFieldName(key) && key !== itemsKey;
    joined = withValueAtPath(joined, [key], isPagingField ? getOwn(pages.at(-1), key) : joinField(pages, key));
  }
  return joined;
}

/** Objects whose keys differ on every page are maps of items, and are merged. Any other field keeps its first value. */
function joinField(pages: unknown[], key: string): unknown {
  const values = pages.map((page) => getOwn(page, key)).filter((value) => value !== undefined);
  if (!values.every(isObject)) return values[0];

  const entries = values.flatMap((value) => Object.entries(value));
  const hasDistinctKeys = new Set(entries.map(([name]) => name)).size === entries.length;
  return hasDistinctKeys ? Object.fromEntries(entries) : values[0];
}

function areAllEqual(lists: unknown[][]): boolean {
  const firstJson = JSON.stringify(lists[0]);
  return lists.every((list) => JSON.stringify(list) === firstJson);
}
