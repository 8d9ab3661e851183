import { findLargestFitting, unique } from '../base/collections.js';
import { ScoutError } from '../base/errors.js';
import { jsonByteLength } from '../base/json.js';
import { MAX_CATALOG_RESULT_BYTES } from '../base/offset-cursor.js';
import { findNearest, formatList, suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import { type CatalogEntry, type Hit, toHit } from '../catalog/entries.js';
import { exactMatches } from './exact.js';
import { Lexicon } from './lexicon.js';
import { parseQuery, type Query } from './query.js';
import { type Scored, scoreAll } from './rank.js';
import type { SearchableCatalog } from './searchable-catalog.js';
import { termOf } from './words.js';

export interface SearchRequest {
  /** A verb and a resource. Alternatives are joined by ` | `, and the first counts most. */
  query: string;
  /** 8 unless given. */
  limit?: number;
  method?: string;
  group?: string;
}

export interface SearchResult {
  results: Hit[];
  hint?: string;
}

const DEFAULT_LIMIT = 8;
const MOST_RESULTS = 50;
const MOST_ALTERNATIVES = 6;
const LONGEST_QUERY = 2000;
/** What a later alternative, and each further look-alike of a listed operation, loses in score. */
const LATER_ALTERNATIVE = 1.5;
const LOOK_ALIKE = 0.7;
/** A query that quotes the summary of no more operations than this always shows them. */
export const MAX_QUOTED_MATCHES = 3;
const QUOTED_WITHIN = 5;
/** A best hit that has less of the query than this is a guess. */
const WEAK = 0.5;

interface Scope {
  catalog: SearchableCatalog;
  accepts: (entry: CatalogEntry) => boolean;
}

type Found = Scored & { catalog: SearchableCatalog };

function scopesOf(catalogs: readonly SearchableCatalog[], { method, group }: SearchRequest): Scope[] {
  const wanted = method?.toUpperCase();
  const methods = wanted
    ? unique([
        'GET',
        'POST',
        'PUT',
        'PATCH',
        'DELETE',
        ...catalogs.flatMap(({ entries }) => unique(entries.map((entry) => entry.method))),
      ])
    : [];
  if (wanted && !methods.includes(wanted))
    throw new ScoutError(
      'invalid_arguments',
      `There is no method "${truncate(wanted, 40)}".`,
      suggest(wanted, methods, 'methods'),
    );
  const having = catalogs.filter((catalog) => group === undefined || catalog.hasGroup(group));
  return (having.length > 0 ? having : catalogs).map((catalog) => {
    const members = group === undefined ? undefined : new Set(catalog.group(group).entries);
    return {
      catalog,
      accepts: (entry) =>
        !catalog.isHidden(entry) && (!members || members.has(entry)) && (!wanted || entry.method === wanted),
    };
  });
}

/** One ranking over any number of APIs. */
export function search(catalogs: readonly SearchableCatalog[], request: SearchRequest): SearchResult {
  const { query: text, limit = DEFAULT_LIMIT } = request;
  if (text.trim() === '')
    throw new ScoutError(
      'invalid_arguments',
      'The query is empty.',
      'Give a verb and a resource, such as "create issue".',
    );
  if (limit < 1) throw new ScoutError('invalid_arguments', `limit must be from 1 to ${MOST_RESULTS}.`);
  const scopes = scopesOf(catalogs, request);
  const alternatives = text
    .slice(0, LONGEST_QUERY)
    .split('|')
    .map((part) => part.trim())
    .filter(Boolean)
    .slice(0, MOST_ALTERNATIVES);
  const exact = alternatives.flatMap((name) =>
    scopes.flatMap(({ catalog, accepts }) => {
      const bare = name.startsWith(catalog.qualify('')) ? name.slice(catalog.qualify('').length) : name;
      return exactMatches(catalog, bare)
        .filter(accepts)
        .map((entry) => ({ entry, catalog }));
    }),
  );
  const lexicon = new Lexicon(scopes.flatMap(({ catalog }) => catalog.indexes()));
  const queries = alternatives.map((alternative) => parseQuery(alternative, lexicon));
  const ranked = rank(queries, scopes, lexicon);
  const found = [...exact, ...ranked.map(({ profile, catalog }) => ({ entry: profile.entry, catalog }))];
  const quoted = quotedBy(text, scopes);
  const leading = found.slice(0, QUOTED_WITHIN);
  const missing = quoted.filter(({ entry }) => !leading.some((hit) => hit.entry === entry));
  const all = new Map([...leading, ...missing, ...found].map((hit) => [hit.entry, hit.catalog]));
  const hits = [...all]
    .slice(0, Math.min(limit, MOST_RESULTS))
    .map(([entry, catalog]) => toHit(entry, catalog.qualify));
  const hint = exact.length + quoted.length > 0 ? undefined : hintFor(queries, ranked[0], scopes, lexicon);
  const result = (count: number) => ({ results: hits.slice(0, count), ...(hint && { hint }) });
  return result(findLargestFitting(hits.length, (count) => jsonByteLength(result(count)) <= MAX_CATALOG_RESULT_BYTES));
}

function quotedBy(query: string, scopes: Scope[]): { entry: CatalogEntry; catalog: SearchableCatalog }[] {
  const wanted = query.trim().toLowerCase();
  const quoted = scopes.flatMap(({ catalog, accepts }) =>
    (catalog.bySummaryLength().get(wanted.length) ?? [])
      .filter((entry) => entry.summary.toLowerCase() === wanted && accepts(entry))
      .map((entry) => ({ entry, catalog })),
  );
  return quoted.length <= MAX_QUOTED_MATCHES ? quoted : [];
}

function rank(queries: Query[], scopes: Scope[], lexicon: Lexicon): Found[] {
  const best = new Map<CatalogEntry, Found>();
  for (const [position, query] of queries.entries()) {
    for (const { catalog, accepts } of scopes) {
      for (const { profile, signals, score: own } of catalog
        .indexes()
        .flatMap((index) => scoreAll(query, index, lexicon, accepts))) {
        const score = own - (position > 0 ? LATER_ALTERNATIVE : 0) - position / 10;
        if (score > (best.get(profile.entry)?.score ?? Number.NEGATIVE_INFINITY))
          best.set(profile.entry, { profile, signals, score, catalog });
      }
    }
  }
  // Generated APIs offer one operation under dozens of parents, which would crowd out every other answer.
  const byScore = (a: Found, b: Found) =>
    b.score - a.score || a.profile.entry.path.length - b.profile.entry.path.length;
  const listed = new Map<string, number>();
  const ranked = [...best.values()].sort(byScore);
  for (const found of ranked) {
    const likeness = found.catalog.qualify(found.profile.likeness);
    const before = listed.get(likeness) ?? 0;
    found.score -= LOOK_ALIKE * Math.max(0, before - 1) ** 0.5;
    listed.set(likeness, before + 1);
  }
  return ranked.sort(byScore);
}

function hintFor(queries: Query[], best: Found | undefined, scopes: Scope[], lexicon: Lexicon): string | undefined {
  const isOffered = (word: string) =>
    scopes.some(({ catalog, accepts }) =>
      catalog.indexes().some((index) => index.retrieve(new Map([[termOf(word), 1]]), accepts, 1).length > 0),
    );
  const isUnderstood = queries.some(
    ({ concepts, unknown }) => concepts.length > unknown.length || (unknown.length === 0 && concepts.length > 0),
  );
  if (best && best.signals.inText >= WEAK && isUnderstood) return undefined;
  const unknown = unique(queries.flatMap((query) => query.unknown))
    .slice(0, 4)
    .map((word) => truncate(word, 40));
  const terms = unique(unknown.flatMap((word) => lexicon.near(word))).filter(isOffered);
  const groups = scopes.flatMap(({ catalog }) =>
    catalog.groups().map(({ name, entries }) => ({ name: catalog.qualify(name), size: entries.length })),
  );
  const names = groups.sort((a, b) => b.size - a.size).map(({ name }) => truncate(name, 60));
  const words = [...unknown, ...queries.flatMap(({ concepts }) => concepts.map(({ word }) => word))];
  const near = unique([...words.flatMap((word) => findNearest(word, names, 2)), ...names]);
  return [
    best ? 'These matches are weak.' : 'Nothing matches.',
    unknown.length > 0 && `The API does not use: ${unknown.join(', ')}.`,
    terms.length > 0 && `Its nearest terms: ${formatList(terms, 6)}.`,
    near.length > 0 && `Try other words, or list_operations with a group: ${formatList(near, 8)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
