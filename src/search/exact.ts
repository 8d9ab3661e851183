import { isWebUrl, parseUrl } from '../base/paths.js';
import type { Catalog } from '../catalog/catalog.js';
import type { CatalogEntry } from '../catalog/entries.js';
import { getSpecificity } from '../catalog/routes.js';

const MOST_BASE_SEGMENTS = 4;
const MOST_SEGMENTS = 40;

/** The operations that a query names outright: by id, by route, or by a URL with real values. */
export function exactMatches(catalog: Catalog, text: string): CatalogEntry[] {
  const named = catalog.findIncludingHidden(text.trim());
  if (named) return [named];
  const [, method, target] = /^\s*(?:([a-z]+)\s+)?["']?((?:https?:\/)?\/[^\s"']*)["']?\s*$/i.exec(text) ?? [];
  if (!target) return [];
  const path = isWebUrl(target) ? (parseUrl(target)?.pathname ?? '') : target.replace(/[?#].*/, '');
  const matches = matchesOf(catalog, path.split('/').filter(Boolean).slice(0, MOST_SEGMENTS));
  const wanted = (entry: CatalogEntry) => Number(entry.method === (method?.toUpperCase() ?? 'GET'));
  return matches.sort((a, b) => wanted(b) - wanted(a));
}

/** A pasted URL may have a base path before the route, and slashes inside its last value. */
function matchesOf(catalog: Catalog, segments: string[]): CatalogEntry[] {
  let best = { entries: [] as CatalogEntry[], fit: 0 };
  for (let start = 0; start <= Math.min(MOST_BASE_SEGMENTS, segments.length); start++) {
    for (let end = segments.length; end > start; end--) {
      const isWhole = end === segments.length;
      const entries = catalog
        .routes()
        .matching(`/${segments.slice(start, end).join('/')}`)
        .filter(({ path }) => isWhole || path.endsWith('}'));
      const fixed = entries[0] ? getSpecificity(entries[0]).replaceAll('2', '').length : 0;
      const fit = fixed > 0 ? fixed + (isWhole ? 0.5 : 0) : 0;
      if (fit > best.fit) best = { entries, fit };
    }
  }
  return best.entries;
}
