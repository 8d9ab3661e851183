import { findNearest, isMisspelling } from '../base/suggestions.js';
import type { SearchIndex } from './search-index.js';
import { toTerm } from './words.js';

const MAX_TYPO_LENGTH_DIFFERENCE = 2;
const MIN_SIMILAR_WORD_LENGTH = 4;
const MAX_SIMILAR_WORDS = 3;

/** The words and term statistics of all the indexes that one search covers. Sharing them makes scores comparable. */
export class Lexicon {
  private readonly documentCount: number;
  private readonly idfCache = new Map<string, number>();

  constructor(private readonly indexes: readonly SearchIndex[]) {
    this.documentCount = indexes.reduce((sum, index) => sum + index.documentCount, 0);
  }

  /** Returns the number of documents that contain the term. */
  getDocumentFrequency(term: string): number {
    let frequency = 0;
    for (const index of this.indexes) frequency += index.getDocumentFrequency(term);
    return frequency;
  }

  hasTerm(term: string): boolean {
    return this.getDocumentFrequency(term) > 0;
  }

  /**
   * Returns the inverse document frequency (IDF): 1 for a term that one document contains, and near 0 for a term that
   * all contain. A phrase, which is several terms with spaces between them, gets the IDF of its rarest term.
   */
  getIdf(termOrPhrase: string): number {
    if (termOrPhrase.includes(' ')) return Math.max(...termOrPhrase.split(' ').map((term) => this.getIdf(term)));

    const cached = this.idfCache.get(termOrPhrase);
    if (cached !== undefined) return cached;

    const frequency = Math.max(this.getDocumentFrequency(termOrPhrase), 1);
    const idf = Math.log(1 + (this.documentCount + 1) / frequency) / Math.log(2 + this.documentCount);
    this.idfCache.set(termOrPhrase, idf);
    return idf;
  }

  /** Returns the term of the known word that is spelled most like `word`. The more frequent word wins a tie. */
  correctSpelling(word: string): string | undefined {
    const getFrequency = (knownWord: string) => this.getDocumentFrequency(toTerm(knownWord));
    const candidates = this.filterWords((knownWord) => isLikelyTypo(word, knownWord));
    candidates.sort((a, b) => getFrequency(b) - getFrequency(a));

    const [correction] = findNearest(word, candidates, 1);
    return correction ? toTerm(correction) : undefined;
  }

  /** Returns the phrase that an acronym stands for, from the first index that knows it. */
  expandAcronym(acronym: string): string | undefined {
    for (const index of this.indexes) {
      const phrase = index.getResourceNames().expandAcronym(acronym);
      if (phrase) return phrase;
    }
    return undefined;
  }

  /** Returns the term or phrase that the prefix of an id stands for, from the first index that knows it. */
  expandIdPrefix(prefix: string): string | undefined {
    for (const index of this.indexes) {
      const phrase = index.getResourceNames().expandIdPrefix(prefix);
      if (phrase) return phrase;
    }
    return undefined;
  }

  /** Finds known words to suggest in place of an unknown one. It accepts more than `correctSpelling` does. */
  findSimilarWords(word: string): string[] {
    const candidates = this.filterWords((knownWord) => {
      if (knownWord.length < MIN_SIMILAR_WORD_LENGTH) return false;
      return knownWord[0] === word[0] || knownWord.includes(word) || word.includes(knownWord);
    });
    return findNearest(word, candidates, MAX_SIMILAR_WORDS);
  }

  private filterWords(predicate: (knownWord: string) => boolean): string[] {
    return this.indexes.flatMap((index) => index.stored.words.filter(predicate));
  }
}

/** The first letter and the length are compared first, because computing an edit distance is slow. */
function isLikelyTypo(word: string, knownWord: string): boolean {
  if (knownWord[0] !== word[0]) return false;
  if (Math.abs(knownWord.length - word.length) > MAX_TYPO_LENGTH_DIFFERENCE) return false;
  return isMisspelling(word, knownWord);
}
