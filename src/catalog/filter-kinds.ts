// What each kind of filter matches, and what it suggests when a value matches nothing.

import { unique } from '../base/collections.js';
import { getErrorMessage, invalidSettingsError } from '../base/errors.js';
import { asStrings } from '../base/json.js';
import { suggest } from '../base/suggestions.js';
import type { Spec } from '../spec/spec.js';
import { type CatalogEntry, formatRoute, getOperationObjects, getPathItem } from './entries.js';
import { createTopGroups } from './groups.js';
import { getTagPath, readTagParents } from './tags.js';

/**
 * The parts of a glob that cannot be copied into a regular expression: a segment that is only `**`, any other `**` or
 * `*`, and punctuation.
 */
const GLOB_TOKEN = /\/\*\*(?=\/|$)|\*\*?|[^\w/]/g;
/** The start of a value that is a route, such as `GET /pets`. The method may contain `*`. */
const ROUTE_START = /^[A-Z*]+ \//;
/** Captures the first segment of a path, or the first two if the first is a version, as in Stripe's `/v1/charges`. */
const TOP_RESOURCE = /^((?:\/v\d\w*)?\/[^/]*).*/;

export type FilterKind = 'tag' | 'method' | 'path' | 'operation' | 'description';

export interface FilterValue {
  kind: FilterKind;
  value: string;
  /** The flag that error messages name, such as `--exclude-tag`. */
  flag: string;
}

export type EntryPredicate = (entry: CatalogEntry) => boolean;

export function createFilterPredicate(
  { kind, value, flag }: FilterValue,
  spec: Spec,
  entries: readonly CatalogEntry[],
): EntryPredicate {
  switch (kind) {
    case 'tag':
      return createTagPredicate(value, spec, entries);
    case 'method':
      return (entry) => entry.method.toLowerCase() === value.toLowerCase();
    case 'path': {
      const pattern = compileGlob(value, '[^/]*');
      return (entry) => pattern.test(entry.path);
    }
    case 'operation': {
      const pattern = compileGlob(value, '.*');
      const isRoute = ROUTE_START.test(value);
      return (entry) => pattern.test(entry.id) || (isRoute && pattern.test(formatRoute(entry)));
    }
    case 'description': {
      const pattern = compileRegularExpression(value, flag);
      return (entry) => getDescriptions(entry, spec).some((text) => pattern.test(text));
    }
  }
}

/** Returns the hint for a value that matches no operation. It names nothing that `x-mcp-hidden` hides. */
export function suggestFilterValue({ kind, value }: FilterValue, spec: Spec, entries: readonly CatalogEntry[]): string {
  const visible = entries.filter((entry) => !entry.hidden);
  const suggestFrom = (choices: string[]) => suggest(value.replaceAll('*', ''), unique(choices), `${kind}s`);

  switch (kind) {
    case 'tag': {
      const groupNames = createTopGroups(visible, readTagParents(spec)).map((group) => group.name);
      return suggestFrom([...groupNames, ...visible.flatMap((entry) => entry.tags)]);
    }
    case 'method':
      return suggestFrom(visible.map((entry) => entry.method));
    case 'path': {
      const paths = visible.map((entry) => entry.path);
      const globs = paths.map((path) => path.replace(TOP_RESOURCE, '$1/**'));
      return `${suggestFrom([...globs, ...paths])} ** stands for any number of segments.`;
    }
    case 'operation':
      return suggestFrom(visible.map((entry) => entry.id));
    case 'description':
      return 'Try a shorter expression.';
  }
}

/** Matches a tag, the parent of a nested tag, or a top group that was made from paths. Case is ignored. */
function createTagPredicate(value: string, spec: Spec, entries: readonly CatalogEntry[]): EntryPredicate {
  const lowerCaseValue = value.toLowerCase();
  const isWanted = (name: string) => name.toLowerCase() === lowerCaseValue;

  const tagParents = readTagParents(spec);
  const group = createTopGroups(entries, tagParents).find(({ name }) => isWanted(name));
  const groupEntries = new Set(group?.entries);

  return (entry) => groupEntries.has(entry) || entry.tags.some((tag) => getTagPath(tag, tagParents).some(isWanted));
}

/** `starPattern` is the regular expression that a single `*` stands for. */
function compileGlob(glob: string, starPattern: string): RegExp {
  const source = glob.replace(GLOB_TOKEN, (token) => {
    // The slash is optional, so that `/pets/**` also matches `/pets`.
    if (token === '/**') return '(?:/.*)?';
    if (token === '**') return '.*';
    if (token === '*') return starPattern;
    return `\\${token}`;
  });
  return new RegExp(`^${source}$`, 's');
}

function compileRegularExpression(source: string, flag: string): RegExp {
  try {
    return new RegExp(source, 'i');
  } catch (error) {
    throw invalidSettingsError(
      `${flag}: ${getErrorMessage(error)}.`,
      'Give a JavaScript regular expression, without slashes around it.',
    ).withCause(error);
  }
}

/** Includes the texts that `x-mcp-description` replaces, because a word such as "internal" may be only there. */
function getDescriptions(entry: CatalogEntry, spec: Spec): string[] {
  const pathItem = getPathItem(spec, entry.path);
  const operation = getOperationObjects(spec, pathItem).get(entry.method) ?? {};
  return asStrings([
    entry.summary,
    entry.about,
    operation['x-mcp-description'],
    operation.summary,
    operation.description ?? pathItem.description,
  ]);
}
