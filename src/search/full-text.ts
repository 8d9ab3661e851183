import MiniSearch, { type SearchOptions, type SearchResult } from 'minisearch';
import { addToGroup } from '../base/collections.js';

/** The last fixed part of the path, the rest of the name, and all other text. */
const FIELDS = ['end', 'name', 'text'];

/** Documents are numbered from 0, and a place is a document's number times the count of fields, plus the field's. */
export interface Postings {
  /** The places where each term stands. */
  places: [term: string, places: number[]][];
  /** How many terms stand at each place. */
  lengths: number[];
}

/** Each document is its distinct terms in each of the fields. */
export function postingsOf(documents: string[][][]): Postings {
  const places = new Map<string, number[]>();
  const lengths: number[] = [];
  for (const fields of documents) {
    for (const terms of fields) {
      for (const term of terms) addToGroup(places, term, lengths.length);
      lengths.push(terms.length);
    }
  }
  return { places: [...places], lengths };
}

/** A MiniSearch that takes in a term when it is first asked for, since adding them all is much of a start. */
export class FullText extends MiniSearch {
  private readonly waiting: Map<string, number[]>;

  constructor({ places, lengths }: Postings) {
    super({ fields: FIELDS, tokenize: (text) => (text ? text.split(' ') : []), processTerm: (term) => term });
    this.waiting = new Map(places);
    this._documentCount = lengths.length / FIELDS.length;
    for (let id = 0; id < this._documentCount; id++) {
      this._documentIds.set(id, id);
      this._fieldLength.set(id, lengths.slice(id * FIELDS.length, (id + 1) * FIELDS.length));
    }
    this._avgFieldLength = FIELDS.map((_name, field) => {
      let total = 0;
      for (let place = field; place < lengths.length; place += FIELDS.length) total += lengths[place] ?? 0;
      return total / this._documentCount;
    });
  }

  withAny(terms: string[], options: SearchOptions): SearchResult[] {
    for (const term of terms) this.takeIn(term);
    return this.search(terms.join(' '), options);
  }

  private takeIn(term: string): void {
    const places = this.waiting.get(term);
    if (!places) return;
    this.waiting.delete(term);
    const byField = FIELDS.map(() => new Map<number, number>());
    for (const place of places) byField[place % FIELDS.length]?.set(Math.floor(place / FIELDS.length), 1);
    this._index.set(term, new Map(byField.entries()));
  }
}
