import { fastFlatMap, groupBy, once, unique } from '../base/collections.js';
import type { CatalogEntry } from '../catalog/entries.js';
import type { Spec } from '../spec/spec.js';
import { FieldNames } from './field-names.js';
import { FullText, type Postings, postingsOf } from './full-text.js';
import { depthOf, getFixedSegments, likenessOf, type Profile, profileOf } from './profile.js';
import { ShortForms } from './short-forms.js';
import { termReader } from './words.js';

/** Beyond this, field names cost much of the start-up and mostly repeat each other. */
const MOST_WITH_FIELDS = 4000;
const MOST_FIELD_TERMS = 150;
const MOST_OF_A_FAMILY = 6;
const MOST_SIBLINGS = 6;
const SHORT_ROUTE = 3;

/** The operations whose routes end alike are one family and one document, since a generator puts copies under every parent. */
export interface StoredIndex {
  postings: Postings;
  /** The positions of each family's operations, the shortest route first. */
  families: number[][];
  /** The depth of each family's shortest route. */
  depths: number[];
  /** How many families have each term. */
  counts: [string, number][];
  /** Every word as it is written. */
  words: string[];
  /** For each operation, the terms of its parameters, fields and allowed values. */
  fields: string[];
}

/** MiniSearch finds the operations that have a query's terms. What ranks them is in their profiles. */
export class SearchIndex {
  readonly counts: Map<string, number>;
  readonly words: string[];
  readonly size: number;
  readonly shortForms = once(
    () => new ShortForms(this.contents.families.flatMap(([shortest = 0]) => this.entries[shortest] ?? [])),
  );
  private readonly profiles = new Map<number, Profile>();
  private readonly routeTerms = new Map<number, string[]>();
  private readonly termsOf = termReader();

  private readonly index: FullText;

  constructor(
    private readonly entries: readonly CatalogEntry[],
    readonly contents: StoredIndex,
  ) {
    this.index = new FullText(contents.postings);
    this.counts = new Map(contents.counts);
    this.words = contents.words;
    this.size = contents.families.length;
  }

  static build(entries: readonly CatalogEntry[], spec?: Spec): SearchIndex {
    const [counts, words] = [new Map<string, number>(), new Set<string>()];
    const termsOf = termReader((word) => words.add(word));
    const names = spec && entries.length <= MOST_WITH_FIELDS ? new FieldNames(spec) : undefined;
    const fields = names
      ? entries.map((entry) => [...new Set(fastFlatMap(names.of(entry), termsOf))].slice(0, MOST_FIELD_TERMS))
      : [];
    const members = entries.map((entry, position) => ({ entry, position, depth: depthOf(entry) }));
    const families = [...groupBy(members, ({ entry }) => likenessOf(entry)).values()].map((family) =>
      family.sort((a, b) => a.depth - b.depth),
    );
    const documents = families.map((family) => {
      const terms = new Set<string>();
      const add = (text: string | undefined) => {
        if (text) for (const term of termsOf(text)) terms.add(term);
      };
      for (const { entry } of family) {
        for (const segment of entry.path.split('/')) add(segment);
        add(entry.id.slice(entry.id.lastIndexOf('.') + 1));
        add(entry.summary);
        add(entry.keywords);
      }
      const named = terms.size;
      for (const { entry } of family) for (const text of [entry.about, ...entry.tags]) add(text);
      for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + 1);
      for (const term of names ? fastFlatMap(family, ({ position }) => fields[position] ?? []) : []) {
        terms.add(term);
        if (!counts.has(term)) counts.set(term, 1);
      }
      const all = [...terms];
      const end = termsOf(getFixedSegments(family[0]?.entry.path ?? '').at(-1) ?? '');
      return [unique(end), all.slice(0, named), all.slice(named)];
    });
    return new SearchIndex(entries, {
      postings: postingsOf(documents),
      families: families.map((family) => family.map(({ position }) => position)),
      depths: families.map(([shortest]) => shortest?.depth ?? 0),
      counts: [...counts],
      words: [...words],
      fields: fields.map((terms) => terms.join(' ')),
    });
  }

  /** The accepted operations of the best `most` families that have any of the terms. */
  retrieve(terms: Map<string, number>, accepts: (entry: CatalogEntry) => boolean, most: number): Profile[] {
    const { families, depths } = this.contents;
    const isAccepted = (position: number) => this.entries[position] !== undefined && accepts(this.entries[position]);
    const found = this.index.withAny([...terms.keys()], {
      boost: { end: 3, name: 3 },
      boostTerm: (term) => terms.get(term) ?? 1,
      boostDocument: (id: number) => (families[id]?.some(isAccepted) ? 1 / (3 + (depths[id] ?? 0)) : 0),
    });
    // A short route that has few of the terms may still be the answer, and has few words to score with.
    const short = found
      .slice(most)
      .filter(
        ({ id, match }) =>
          (depths[id] ?? 0) <= SHORT_ROUTE && Object.values(match).some((places) => places.includes('end')),
      );
    return [...found.slice(0, most), ...short.slice(0, most / 3)].flatMap(({ id }) =>
      this.likeliest(families[id]?.filter(isAccepted) ?? [], terms).flatMap(
        (position) => this.profile(position, depths[id] ?? 0) ?? [],
      ),
    );
  }

  /** Of many copies, those whose routes have the most of the terms and the least else. */
  private likeliest(positions: number[], asked: Map<string, number>): number[] {
    if (positions.length <= MOST_OF_A_FAMILY) return positions;
    const fitOf = (position: number) => {
      const { path = '', keywords = '' } = this.entries[position] ?? {};
      const terms = this.routeTerms.get(position) ?? [
        ...new Set(fastFlatMap([...path.split('/'), keywords], this.termsOf)),
      ];
      this.routeTerms.set(position, terms);
      return terms.reduce((fit, term) => fit + (asked.get(term) ?? -0.4), 0);
    };
    return positions
      .map((position) => ({ position, fit: fitOf(position) }))
      .sort((a, b) => b.fit - a.fit)
      .slice(0, MOST_OF_A_FAMILY)
      .map(({ position }) => position);
  }

  /** The operations of one path stand together. */
  private siblingsOf(position: number): CatalogEntry[] {
    const path = this.entries[position]?.path;
    return this.entries
      .slice(Math.max(position - MOST_SIBLINGS, 0), position + MOST_SIBLINGS + 1)
      .filter((entry) => entry.path === path);
  }

  private profile(position: number, leastDepth: number): Profile | undefined {
    const entry = this.entries[position];
    if (entry && !this.profiles.has(position))
      this.profiles.set(
        position,
        profileOf(
          entry,
          this.termsOf,
          this.contents.fields[position] ?? '',
          depthOf(entry) - leastDepth,
          this.siblingsOf(position),
        ),
      );
    return this.profiles.get(position);
  }
}
