import { asArray, getAtPath, isObject } from '../base/json.js';

const MAX_DEPTH = 3;
/** The usual names of a page's list: Stripe's `data`, Kubernetes' `items`, OData's `value`, Jira's `values`. */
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
/** Lists under these names are about the reply, and never hold its items. */
const METADATA_NAME = /^_?(?:links?|errors?|warnings?|meta(?:data)?|response_metadata|facets|aggregations)$/i;
/** A list such as `columns` describes the items. It is taken only if there is no other list at its depth. */
const HEADINGS_NAME = /^(?:column|header|field)/i;

// Each weight is far larger than the next, so a later one only breaks ties. The list's length comes last.
const USUAL_NAME_BONUS = 1e9;
const DEPTH_PENALTY = 1e6;
const HEADINGS_PENALTY = 1e5;
/** A list of strings or numbers is less likely to hold the items than a list of objects. */
const SCALAR_ITEM_WEIGHT = 0.01;

/** Finds the list that holds a page's items. `configuredPath` is the `items` of a paging rule. */
export function findItemsPath(data: unknown, configuredPath: string | undefined): string[] | undefined {
  if (configuredPath !== undefined) return parseDottedPath(data, configuredPath);
  return findListPaths(data).sort((a, b) => scoreList(data, b) - scoreList(data, a))[0];
}

/** The paths of all lists that could hold items. */
export function findListPaths(value: unknown, path: string[] = []): string[][] {
  if (Array.isArray(value)) return [path];
  if (!isObject(value) || path.length >= MAX_DEPTH) return [];
  return Object.entries(value)
    .filter(([key]) => !isMetadataName(key))
    .flatMap(([key, member]) => findListPaths(member, [...path, key]));
}

export function isMetadataName(key: string): boolean {
  return METADATA_NAME.test(key);
}

/** Splits a path at its dots, unless the whole text is one key, such as `@odata.nextLink`. */
export function parseDottedPath(data: unknown, text: string): string[] {
  if (isObject(data) && Object.hasOwn(data, text)) return [text];
  return text.split('.').filter(Boolean);
}

function scoreList(data: unknown, path: string[]): number {
  const list = asArray(getAtPath(data, path));
  const name = path.at(-1) ?? '';

  let score = list.length * (typeof list[0] === 'object' ? 1 : SCALAR_ITEM_WEIGHT) - path.length * DEPTH_PENALTY;
  if (LIST_NAMES.includes(name)) score += USUAL_NAME_BONUS;
  if (HEADINGS_NAME.test(name)) score -= HEADINGS_PENALTY;
  return score;
}
