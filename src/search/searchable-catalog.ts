import { groupBy, once } from '../base/collections.js';
import { Catalog, type CatalogSource } from '../catalog/catalog.js';
import type { CatalogEntry } from '../catalog/entries.js';
import type { Operation } from '../catalog/operation.js';
import { SearchIndex } from './search-index.js';

export interface IndexedSource extends CatalogSource {
  /** Returns the index of all entries, including hidden ones. It is built or restored at the first search. */
  index: () => SearchIndex;
}

/** A catalog with the indexes that search needs. */
export class SearchableCatalog extends Catalog {
  readonly getIndexes: () => SearchIndex[];
  /** Grouping by length is faster than converting every summary of a large API to lower case. */
  private readonly getEntriesBySummaryLength = once(() => groupBy(this.entries, (entry) => entry.summary.length));

  constructor(
    name: string | undefined,
    source: IndexedSource,
    isHidden: (entry: CatalogEntry) => boolean,
    workflows: Operation[] = [],
  ) {
    super(name, source, isHidden, workflows);

    this.getIndexes = once(() => {
      const indexes = [source.index()];
      // Workflows get an index of their own, because the spec's index may come from the cache.
      if (workflows.length > 0) indexes.push(SearchIndex.build(workflows));
      return indexes;
    });
  }

  /** Finds the visible operations that have exactly this summary. Case is ignored. */
  findBySummary(summary: string): CatalogEntry[] {
    const lowerCaseSummary = summary.toLowerCase();
    const candidates = this.getEntriesBySummaryLength().get(lowerCaseSummary.length) ?? [];
    return candidates.filter((entry) => entry.summary.toLowerCase() === lowerCaseSummary);
  }
}
