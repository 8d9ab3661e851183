import type { Entry } from '../entries.js';
import { isPlural, termOf, wordsOf } from './words.js';

const LONGEST_ACRONYM = 4;

/** Finds what a short form stands for among the names of one API's resources. */
export class ShortForms {
  /** The words of each name, with the most used first. */
  private readonly names: string[][];

  constructor(entries: readonly Entry[]) {
    const counts = new Map<string, number>();
    const count = (name: string, worth: number) => counts.set(name, (counts.get(name) ?? 0) + worth);
    for (const { path, id, summary } of entries) {
      for (const [depth, segment] of path.split('/').entries())
        if (!segment.includes('{')) count(segment, 1 / (depth + 1));
      // A path may run its words together, where the id or summary spells them out.
      const last = path.slice(path.lastIndexOf('/') + 1);
      const spelt = /^[a-z]{5,}$/.test(last) ? [id, summary].map(wordsOf) : [];
      for (const words of spelt) {
        const run = [2, 3, 4]
          .map((length) => words.slice(-length))
          .find((some) => last.endsWith(`${some.slice(1).join('')}s`) && last.startsWith(some[0] ?? ' '));
        if (run) count(run.join(' '), 1);
      }
    }
    this.names = [...counts].sort((a, b) => b[1] - a[1]).map(([name]) => wordsOf(name));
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
