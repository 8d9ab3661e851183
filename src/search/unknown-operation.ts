import { ScoutError } from '../base/errors.js';
import { findNearest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import { formatRoute, type Hit, toHit } from '../catalog/entries.js';
import { search } from './search.js';
import type { SearchableCatalog } from './searchable-catalog.js';

const MAX_SUGGESTIONS = 4;
const MAX_SPELLING_HITS_PER_API = 2;
const MAX_SEARCH_HITS_FOR_ROUTE = 2;
const MAX_NAME_CHARS_IN_ERROR = 300;

/** An optional method, and then the start of a path or a URL. */
const ROUTE_START = /^(?:\w+\s+)?(?:https?:\/)?\//;

/** Creates the error for an id or a route that no API has, with suggestions. `advice` goes at the start of the hint. */
export function unknownOperationError(catalogs: readonly SearchableCatalog[], name: string, advice = ''): ScoutError {
  const isRoute = ROUTE_START.test(name);
  const nearest = findSuggestions(catalogs, name, isRoute);
  const [best] = nearest;

  let hint = best ? `Did you mean ${best.id}? Otherwise use search_operations.` : 'Use search_operations.';
  const hasValuesInRoute = isRoute && !name.includes('{') && best?.route.includes('{');
  if (hasValuesInRoute) hint += ' Values go in params, not in the route.';

  const message = `There is no operation "${truncate(name, MAX_NAME_CHARS_IN_ERROR)}".`;
  return new ScoutError('unknown_operation', message, advice + hint, { nearest });
}

function findSuggestions(catalogs: readonly SearchableCatalog[], name: string, isRoute: boolean): Hit[] {
  const spellingHits = catalogs.flatMap((catalog) => findBySpelling(catalog, name, isRoute));
  const searchHits = name.trim() === '' ? [] : search(catalogs, { query: name, limit: MAX_SUGGESTIONS }).results;

  // A wrong route often has real values in it, which search understands. A wrong id is more often misspelled.
  const hits = isRoute
    ? [...searchHits.slice(0, MAX_SEARCH_HITS_FOR_ROUTE), ...spellingHits]
    : [...spellingHits, ...searchHits];

  const hitsById = new Map(hits.map((hit) => [hit.id, hit]));
  return [...hitsById.values()].slice(0, MAX_SUGGESTIONS);
}

function findBySpelling(catalog: SearchableCatalog, name: string, isRoute: boolean): Hit[] {
  const knownNames = catalog.entries.map((entry) => (isRoute ? formatRoute(entry) : entry.id));

  return findNearest(name, knownNames, MAX_SPELLING_HITS_PER_API)
    .map((knownName) => catalog.find(knownName))
    .filter((entry) => entry !== undefined)
    .map((entry) => toHit(entry, catalog.qualify));
}
