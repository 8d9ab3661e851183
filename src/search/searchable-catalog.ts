import { groupBy, once } from '../base/collections.js';
import { Catalog, type CatalogSource } from '../catalog/catalog.js';
import type { CatalogEntry } from '../catalog/entries.js';
import type { Operation } from '../catalog/operation.js';
import { SearchIndex } from './search-index.js';

export interface IndexedSource extends CatalogSource {
  /** The index of all entries, hidden ones too. It is built or restored at the first search. */
  index: () => SearchIndex;
}

/** A catalog together with what search needs of it. */
export class SearchableCatalog extends Catalog {
  readonly indexes: () => SearchIndex[];
  readonly bySummaryLength = once(() => groupBy(this.entries, ({ summary }) => summary.length));

  constructor(
    name: string | undefined,
    source: IndexedSource,
    isHidden: (entry: CatalogEntry) => boolean,
    workflows: Operation[] = [],
  ) {
    super(name, source, isHidden, workflows);
    // Workflows get an index of their own, because the spec's index may come from the cache.
    this.indexes = once(() => [source.index(), ...(workflows.length > 0 ? [SearchIndex.build(workflows)] : [])]);
  }
}
