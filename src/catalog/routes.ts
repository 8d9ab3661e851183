import { addToGroup } from '../base/collections.js';
import { tryDecodeUri } from '../base/paths.js';
import type { CatalogEntry } from './entries.js';

/** RFC 6570's `{?a,b}`, which specs made from API Blueprint keep in their paths. */
export const QUERY_TEMPLATE = /\{[?&]([^{}]*)\}/g;

/** The part of a path that is filled in and sent. */
export function getPathTemplate(path: string): string {
  return path.replace(QUERY_TEMPLATE, '').replace(/#.*/, '');
}

function segmentsOf(path: string): string[] {
  return getPathTemplate(path).replace(/\?.*/, '').toLowerCase().split('/').filter(Boolean);
}

/** Whether a segment such as `{base}...{head}` covers the text. No regular expression, so no backtracking. */
function segmentMatches(template: string, text: string): boolean {
  if (!template.includes('{')) return template === text;
  const [first = '', ...literals] = template.split(/\{[^{}]*\}/);
  const last = literals.pop() ?? '';
  let position = first.length;
  for (const literal of literals) {
    const found = text.indexOf(literal, position + 1);
    if (found < 0) return false;
    position = found + literal.length;
  }
  return text.startsWith(first) && text.endsWith(last) && position < text.length - last.length;
}

/** Finds the operations that a concrete path reaches. Case is ignored, as many servers ignore it. */
export class Routes {
  private readonly byLength = new Map<number, { entry: CatalogEntry; segments: string[] }[]>();

  constructor(entries: readonly CatalogEntry[]) {
    for (const entry of entries) {
      const segments = segmentsOf(entry.path);
      addToGroup(this.byLength, segments.length, { entry, segments });
    }
  }

  /** The most specific first: a fixed segment beats a templated one, from left to right. */
  matching(path: string): CatalogEntry[] {
    const given = segmentsOf(path).map((segment) => tryDecodeUri(segment).toLowerCase());
    return (this.byLength.get(given.length) ?? [])
      .filter(({ segments }) => segments.every((template, index) => segmentMatches(template, given[index] ?? '')))
      .map(({ entry }) => entry)
      .sort((a, b) => getSpecificity(a).localeCompare(getSpecificity(b)));
  }
}

export function getSpecificity(entry: CatalogEntry): string {
  return segmentsOf(entry.path)
    .map((segment) => (!segment.includes('{') ? 0 : /^\{[^{}]*\}$/.test(segment) ? 2 : 1))
    .join('');
}
