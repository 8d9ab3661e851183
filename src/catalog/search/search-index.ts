import MiniSearch from 'minisearch';
import { stemmer } from 'stemmer';
import type { Entry } from '../entries.js';

const tokenize = (text: string) => text.replace(/([a-z])([A-Z])/g, '$1 $2').match(/[\p{L}\p{N}]+/gu) ?? [];

export class SearchIndex {
  private readonly index = new MiniSearch({
    idField: 'position',
    fields: ['id', 'path', 'summary'],
    tokenize,
    processTerm: (word) => stemmer(word),
  });

  constructor(private readonly entries: readonly Entry[]) {
    this.index.addAll(entries.map((entry, position) => ({ ...entry, position })));
  }

  search(query: string, accepts: (entry: Entry) => boolean, limit: number): Entry[] {
    const boostDocument = (position: number) => 1 / (3 + (this.entries[position]?.path.split('/').length ?? 0));
    return this.index
      .search(query, { boost: { summary: 2 }, boostDocument })
      .flatMap((result) => this.entries[result.id] ?? [])
      .filter(accepts)
      .slice(0, limit);
  }
}
