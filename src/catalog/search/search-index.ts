import MiniSearch, { type AsPlainObject, type Options } from 'minisearch';
import { once, unique } from '../../base/collections.js';
import { asArray, asObject, asStrings, type JsonObject } from '../../base/json.js';
import type { Spec } from '../../spec/spec.js';
import type { Entry } from '../entries.js';
import { readOperation } from '../operation.js';
import { fixedParts, likenessOf, type Profile, profileOf } from './profile.js';
import { ShortForms } from './short-forms.js';
import { termOf, wordsOf } from './words.js';

/** Beyond this, field names cost much of the start-up and mostly repeat each other. */
const MOST_WITH_FIELDS = 4000;
const MOST_FIELD_WORDS = 150;
/** The boost of a path of three segments. */
const SHORT_ROUTE = 1 / 6;

interface Indexed {
  id: number;
  /** The last fixed part of the path. */
  end: string;
  name: string;
  text: string;
}

const OPTIONS: Options<Indexed> = {
  fields: ['end', 'name', 'text'],
  tokenize: (text) => (text ? text.split(' ') : []),
  processTerm: (term) => term,
};

export interface StoredIndex {
  index: AsPlainObject;
  /** How many operations have each term. */
  counts: [string, number][];
  /** Every word as it is written. */
  words: string[];
  /** For each operation, the terms of its parameters, fields and allowed values. */
  fields: string[];
}

function depthOf({ path }: Entry): number {
  return path.replace(/\/\$ref$/, '').split('/').length;
}

/** The names of an operation's inputs, and the values that they allow. */
function fieldText(spec: Spec, entry: Entry): string {
  const { parameters, body } = readOperation(spec, entry);
  const partsOf = (schema: unknown, depth = 2): JsonObject[] => {
    const part = spec.resolve(schema);
    return [
      part,
      ...(depth > 0
        ? [part.allOf, part.oneOf, part.anyOf].flatMap(asArray).flatMap((inner) => partsOf(inner, depth - 1))
        : []),
    ];
  };
  const members = partsOf(body?.media[0].schema).flatMap((part) => Object.entries(asObject(part.properties)));
  const inputs = [
    ...parameters.filter(({ location }) => location !== 'path').map(({ name, schema }) => [name, schema] as const),
    ...members,
  ];
  return inputs
    .flatMap(([name, schema]) => [name, ...partsOf(schema).flatMap((part) => asStrings(part.enum).slice(0, 12))])
    .join(' ');
}

/** MiniSearch finds the operations that have a query's terms. What ranks them is in their profiles. */
export class SearchIndex {
  readonly counts: Map<string, number>;
  readonly shortForms = once(() => new ShortForms(this.entries));
  private readonly profiles = new Map<number, Profile>();
  private readonly boosts = once(() => this.entries.map((entry) => 1 / (2 + depthOf(entry))));

  private readonly leastDepths = once(() => {
    const depths = new Map<string, number>();
    for (const entry of this.entries) {
      const likeness = likenessOf(entry);
      depths.set(likeness, Math.min(depthOf(entry), depths.get(likeness) ?? Number.POSITIVE_INFINITY));
    }
    return depths;
  });

  private constructor(
    readonly entries: readonly Entry[],
    private readonly index: MiniSearch<Indexed>,
    counts: Iterable<[string, number]>,
    readonly words: string[],
    private readonly fields: string[],
  ) {
    this.counts = new Map(counts);
  }

  static build(entries: readonly Entry[], spec?: Spec): SearchIndex {
    const index = new MiniSearch(OPTIONS);
    const counts = new Map<string, number>();
    const words = new Set<string>();
    // Generated specs repeat the same segments and sentences thousands of times.
    const known = new Map<string, string[]>();
    const termsOf = (text: string) => {
      let terms = known.get(text);
      if (!terms) {
        const found = wordsOf(text);
        for (const word of found) words.add(word);
        terms = found.map(termOf).filter(Boolean);
        known.set(text, terms);
      }
      return terms;
    };
    const fields = entries.map((entry) =>
      spec && entries.length <= MOST_WITH_FIELDS
        ? unique(termsOf(fieldText(spec, entry)))
            .slice(0, MOST_FIELD_WORDS)
            .join(' ')
        : '',
    );
    for (const [id, entry] of entries.entries()) {
      const all = new Set<string>();
      for (const text of [...entry.path.split('/'), ...entry.id.split('.'), entry.summary, entry.keywords ?? ''])
        for (const term of termsOf(text)) all.add(term);
      const named = all.size;
      for (const text of [entry.about ?? '', ...entry.tags]) for (const term of termsOf(text)) all.add(term);
      for (const term of all) counts.set(term, (counts.get(term) ?? 0) + 1);
      for (const term of fields[id] ? fields[id].split(' ') : []) {
        all.add(term);
        if (!counts.has(term)) counts.set(term, 1);
      }
      const terms = [...all];
      const end = termsOf(fixedParts(entry.path.replace(/^.*(?=(?:\/[^/]*){3}$)/, '')).at(-1) ?? '').join(' ');
      index.add({ id, end, name: terms.slice(0, named).join(' '), text: terms.slice(named).join(' ') });
    }
    return new SearchIndex(entries, index, counts, [...words], fields);
  }

  static restore(entries: readonly Entry[], { index, counts, words, fields }: StoredIndex): SearchIndex {
    return new SearchIndex(entries, MiniSearch.loadJS(index, OPTIONS), counts, words, fields);
  }

  stored(): StoredIndex {
    return { index: this.index.toJSON(), counts: [...this.counts], words: this.words, fields: this.fields };
  }

  /** The accepted operations that have any of the terms, roughly the best first. */
  retrieve(terms: Map<string, number>, accepts: (entry: Entry) => boolean, most: number): Profile[] {
    const boosts = this.boosts();
    const found = this.index.search([...terms.keys()].join(' '), {
      boost: { end: 3, name: 3 },
      boostTerm: (term) => terms.get(term) ?? 1,
      boostDocument: (id: number) => (this.entries[id] && accepts(this.entries[id]) ? (boosts[id] ?? 0) : 0),
    });
    // A short route that has few of the terms may still be the answer, and has few words to score with.
    const shortest = found
      .slice(most)
      .filter(
        ({ id, match }) =>
          (boosts[id] ?? 0) >= SHORT_ROUTE && Object.values(match).some((fields) => fields.includes('end')),
      );
    return [...found.slice(0, most), ...shortest.slice(0, most)].flatMap(({ id }) => this.profile(id) ?? []);
  }

  private profile(id: number): Profile | undefined {
    const entry = this.entries[id];
    if (entry && !this.profiles.has(id))
      this.profiles.set(
        id,
        profileOf(entry, this.fields[id] ?? '', depthOf(entry) - (this.leastDepths().get(likenessOf(entry)) ?? 0)),
      );
    return this.profiles.get(id);
  }
}
