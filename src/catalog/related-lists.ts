import type { Catalog } from './catalog.js';
import type { CatalogEntry } from './entries.js';

const MAX_RELATED = 3;

/**
 * Other operations that list the same kind of thing, such as `/users/{username}/repos` for `/orgs/{org}/repos`.
 * A 404 on a list often means that the caller chose the wrong parent. Those of the same depth come first.
 */
export function findRelatedLists(catalog: Catalog, list: CatalogEntry): CatalogEntry[] {
  const name = getListName(list);
  if (name === undefined) return [];

  const getDistance = (entry: CatalogEntry) => Math.abs(splitPath(entry).length - splitPath(list).length);
  return catalog.entries
    .filter((entry) => entry.id !== list.id && !entry.deprecated && getListName(entry) === name)
    .sort((a, b) => getDistance(a) - getDistance(b) || a.path.length - b.path.length)
    .slice(0, MAX_RELATED);
}

/** The last segment of a read's path, unless that is a parameter. */
function getListName(entry: CatalogEntry): string | undefined {
  const last = splitPath(entry).at(-1);
  return entry.method === 'GET' && !entry.mutating && !last?.includes('{') ? last : undefined;
}

function splitPath({ path }: CatalogEntry): string[] {
  return path.split('/').filter(Boolean);
}
