import { findNearest, isMisspelling } from '../base/suggestions.js';
import type { SearchIndex } from './search-index.js';
import { termOf } from './words.js';

/** The terms of all the indexes that one search covers, so that their scores can be compared. */
export class Lexicon {
  readonly size: number;
  private readonly rarities = new Map<string, number>();

  constructor(private readonly indexes: readonly SearchIndex[]) {
    this.size = indexes.reduce((sum, index) => sum + index.size, 0);
  }

  count(term: string): number {
    let count = 0;
    for (const index of this.indexes) count += index.counts.get(term) ?? 0;
    return count;
  }

  /** From near 0 for a term that every operation has, to 1 for one that a single operation has. */
  rarity(term: string): number {
    if (term.includes(' ')) return Math.max(...term.split(' ').map((part) => this.rarity(part)));
    const rarity =
      this.rarities.get(term) ??
      Math.log(1 + (this.size + 1) / Math.max(this.count(term), 1)) / Math.log(2 + this.size);
    this.rarities.set(term, rarity);
    return rarity;
  }

  /** The term of the commonest word that this one may be a slip for. */
  corrected(word: string): string | undefined {
    const near = this.indexes.flatMap(({ words }) =>
      words.filter(
        (known) => known[0] === word[0] && Math.abs(known.length - word.length) <= 2 && isMisspelling(word, known),
      ),
    );
    const [closest] = findNearest(
      word,
      near.sort((a, b) => this.count(termOf(b)) - this.count(termOf(a))),
      1,
    );
    return closest && termOf(closest);
  }

  expanded(kind: 'acronym' | 'prefix', short: string): string | undefined {
    return this.indexes.map((index) => index.shortForms()[kind](short)).find(Boolean);
  }

  /** Words of the API that look like this one. */
  near(word: string): string[] {
    return findNearest(
      word,
      this.indexes.flatMap(({ words }) =>
        words.filter(
          (known) => known.length > 3 && (known[0] === word[0] || known.includes(word) || word.includes(known)),
        ),
      ),
      3,
    );
  }
}
