import type { CatalogEntry } from '../catalog/entries.js';
import { isPlural, splitWords, termOf } from './words.js';

const LONGEST_ACRONYM = 4;
const MOST_WORDS = 10;

/** Finds what a short form stands for among the names of one API's resources. */
export class ShortForms {
  /** The words of each name, with the most used first. */
  private readonly names: string[][];

  constructor(entries: readonly CatalogEntry[]) {
    const counts = new Map<string, number>();
    const count = (name: string, worth: number) => counts.set(name, (counts.get(name) ?? 0) + worth);
    for (const { path, summary } of entries) {
      for (const [depth, segment] of path.split('/').entries())
        if (!segment.includes('{')) count(segment, 1 / (depth + 1));
      // A path may shorten a name or run its words together, where the summary spells it out.
      const words = splitWords(summary).slice(1, MOST_WORDS);
      for (const start of words.keys()) {
        const runs = [2, 3]
          .map((length) => words.slice(start, start + length))
          .filter((run, index) => run.length === index + 2 && run.every(termOf));
        for (const run of runs) count(run.join(' '), 0.1);
      }
    }
    // A run of words that stands only once is no name.
    this.names = [...counts]
      .filter(([name, worth]) => !name.includes(' ') || worth > 0.25)
      .sort((a, b) => b[1] - a[1])
      .map(([name]) => splitWords(name));
  }

  /** `pvc` for persistent volume claims. Its terms, with spaces between. */
  acronym(short: string): string | undefined {
    const letters = short.length > 2 ? [short, short.replace(/s$/, '')] : [short];
    const name = this.names.find(
      (words) =>
        words.length > 1 && words.length <= LONGEST_ACRONYM && letters.includes(words.map((word) => word[0]).join('')),
    );
    return name?.map(termOf).filter(Boolean).join(' ');
  }

  /** `cus` for customers. */
  prefix(short: string): string | undefined {
    const [word] =
      this.names.find((words) => words.length === 1 && isPlural(words[0] ?? '') && words[0]?.startsWith(short)) ?? [];
    return (short.length === 2 && this.acronym(short)) || (word && termOf(word)) || this.acronym(short);
  }
}
