import { asObject, getAtPath, getOwn, isObject, withValueAtPath } from '../base/json.js';

const LIST_NAMES = [
  'data',
  'items',
  'value',
  'values',
  'results',
  'records',
  'entries',
  'elements',
  'edges',
  'nodes',
  'hits',
  'rows',
];
const NOT_ITEMS = /^_?(?:links?|errors?|warnings?|meta(?:data)?|response_metadata|facets|aggregations)$/i;
/** These describe the items, unless there is no other list. */
const HEADINGS = /^(?:column|header|field)/i;
const MOST_DEPTH = 3;

function listPaths(value: unknown, path: string[] = []): string[][] {
  if (Array.isArray(value)) return [path];
  if (!isObject(value) || path.length >= MOST_DEPTH) return [];
  return Object.entries(value).flatMap(([key, member]) =>
    NOT_ITEMS.test(key) ? [] : listPaths(member, [...path, key]),
  );
}

/** A dotted path, where a key such as `@odata.nextLink` may have dots of its own. */
export function dottedPath(data: unknown, text: string): string[] {
  return isObject(data) && Object.hasOwn(data, text) ? [text] : text.split('.').filter(Boolean);
}

/** Where a page keeps its items: under a usual name, or else in its longest list. */
export function itemsPath(data: unknown, configured: string | undefined): string[] | undefined {
  if (configured !== undefined) return dottedPath(data, configured);
  const weight = (path: string[]) => {
    const list = getAtPath(data, path);
    const size = Array.isArray(list) ? list.length * (typeof list[0] === 'object' ? 1 : 0.01) : 0;
    const name = path.at(-1) ?? '';
    return (LIST_NAMES.includes(name) ? 1e9 : HEADINGS.test(name) ? -1e5 : 0) - path.length * 1e6 + size;
  };
  return listPaths(data).sort((a, b) => weight(b) - weight(a))[0];
}

const PAGING_FIELD =
  /next|more|last|cursor|token|continu|marker|^_?links$|^pag(?:ing|ination|e_?info)$|^(?:response_)?meta(?:data)?$|deltalink/i;

/** The first page's shape with the lists joined. What tells of further pages comes from the last, so that it stays true. */
export function joinPages(pages: unknown[], main: string[] | undefined, isBackward: boolean): unknown {
  const [first, last] = [pages[0], pages.at(-1)];
  if (pages.length === 1) return first;
  let joined = first;
  for (const key of isObject(first) ? new Set(pages.flatMap((page) => Object.keys(asObject(page)))) : []) {
    const members = pages.map((page) => getOwn(page, key)).filter((member) => member !== undefined);
    const entries = members.flatMap((member) => Object.entries(asObject(member)));
    // A map whose keys differ from page to page holds items too.
    const isMap = members.every(isObject) && new Set(entries.map(([name]) => name)).size === entries.length;
    if (PAGING_FIELD.test(key) && key !== main?.[0]) joined = withValueAtPath(joined, [key], getOwn(last, key));
    else joined = withValueAtPath(joined, [key], isMap ? Object.fromEntries(entries) : members[0]);
  }
  const paths = [...listPaths(joined), ...(main ? [main] : [])];
  for (const path of new Map(paths.map((found) => [JSON.stringify(found), found])).values()) {
    const lists = pages.map((page) => getAtPath(page, path)).filter(Array.isArray);
    // A list that every page repeats, such as column names, is no list of items.
    const repeats = path !== main && lists.every((list) => JSON.stringify(list) === JSON.stringify(lists[0]));
    if (!repeats) joined = withValueAtPath(joined, path, (isBackward ? lists.reverse() : lists).flat());
  }
  return joined;
}
