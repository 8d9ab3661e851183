import { ScoutError } from '../base/errors.js';
import { findNearest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import { formatRoute, toHit } from '../catalog/entries.js';
import { search } from './search.js';
import type { SearchableCatalog } from './searchable-catalog.js';

const MOST_NEAR = 4;

/** The error for a name that no API offers, with the operations that it may have meant. */
export function unknownOperationError(catalogs: readonly SearchableCatalog[], name: string, advice = ''): ScoutError {
  const isRoute = /^(?:\w+\s+)?(?:https?:\/)?\//.test(name);
  const spelled = catalogs.flatMap((catalog) => {
    const names = catalog.entries.map(isRoute ? formatRoute : ({ id }) => id);
    return findNearest(name, names, 2)
      .flatMap((near) => catalog.find(near) ?? [])
      .map((entry) => toHit(entry, catalog.qualify));
  });
  const found = name.trim() ? search(catalogs, { query: name, limit: MOST_NEAR }).results : [];
  const near = [
    ...new Map(
      (isRoute ? [...found.slice(0, 2), ...spelled] : [...spelled, ...found]).map((hit) => [hit.id, hit]),
    ).values(),
  ].slice(0, MOST_NEAR);
  const guess = near[0] ? `Did you mean ${near[0].id}? Otherwise use` : 'Use';
  const values =
    isRoute && near[0]?.route.includes('{') && !name.includes('{') ? ' Values go in params, not in the route.' : '';
  return new ScoutError(
    'unknown_operation',
    `There is no operation "${truncate(name, 300)}".`,
    `${advice}${guess} search_operations.${values}`,
    { nearest: near },
  );
}
