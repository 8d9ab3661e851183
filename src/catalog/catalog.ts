import { once } from '../base/collections.js';
import { ScoutError } from '../base/errors.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import type { Spec } from '../spec/spec.js';
import { type CatalogEntry, formatRoute, type Qualify } from './entries.js';
import { findGroup, type Group, tagParents, topGroups } from './groups.js';
import { IdSources, type Link } from './id-sources.js';
import { createListingPage, type Listing } from './listing.js';
import { type Operation, readOperation } from './operation.js';
import { Routes } from './routes.js';

/** What is read from a spec and its overlays, before any filter. */
export interface CatalogSource {
  spec: Spec;
  entries: CatalogEntry[];
  links: () => Link[];
  /** Files that the spec refers to, and that could not be loaded. */
  missingFiles?: string[];
}

/** The operations of one API. A hidden one is known only so that no request can reach it. */
export class Catalog {
  readonly spec: Spec;
  /** Those that are offered, workflows first. */
  readonly entries: CatalogEntry[];
  readonly groups = once(() => topGroups(this.entries, tagParents(this.spec)));
  readonly routes = once(() => new Routes(this.source.entries));
  readonly idSources = once(() => new IdSources(this.entries, this.source.links()));
  readonly qualify: Qualify = (name) => (this.name === undefined ? name : `${this.name}:${name}`);
  private readonly opened: Map<CatalogEntry, Operation>;
  private readonly byName = once(() => {
    const all = [...this.source.entries, ...this.workflows];
    return new Map([
      ...all.map((entry) => [formatRoute(entry), entry] as const),
      ...all.map((entry) => [entry.id, entry] as const),
    ]);
  });

  constructor(
    /** Undefined where it is the only API. */
    readonly name: string | undefined,
    private readonly source: CatalogSource,
    readonly isHidden: (entry: CatalogEntry) => boolean,
    private readonly workflows: Operation[] = [],
  ) {
    this.spec = source.spec;
    this.entries = [...workflows, ...source.entries].filter((entry) => !isHidden(entry));
    this.opened = new Map(workflows.map((workflow) => [workflow, workflow]));
  }

  get missingFiles(): string[] {
    return this.source.missingFiles ?? [];
  }

  get hidesNothing(): boolean {
    return !this.source.entries.some(this.isHidden);
  }

  list(group: string | undefined, cursor: string | undefined): Listing {
    const { groups, operations } =
      group === undefined ? { groups: this.groups(), operations: [] } : this.group(group).contents();
    return createListingPage(groups, operations, cursor, this.qualify);
  }

  /** By id or route, hidden or not. */
  findIncludingHidden(name: string): CatalogEntry | undefined {
    return (
      this.byName().get(name) ??
      this.byName().get(name.trim().replace(/^(\w+)\s+(?=\/)/, (_, method: string) => `${method.toUpperCase()} `))
    );
  }

  find(name: string): CatalogEntry | undefined {
    const entry = this.findIncludingHidden(name);
    return entry && !this.isHidden(entry) ? entry : undefined;
  }

  getOperation(entry: CatalogEntry): Operation {
    const operation = this.opened.get(entry) ?? readOperation(this.spec, entry);
    this.opened.set(entry, operation);
    return operation;
  }

  hasGroup(name: string): boolean {
    return findGroup(this.groups(), name).group !== undefined;
  }

  group(name: string): Group {
    const { group, seen } = findGroup(this.groups(), name);
    if (group) return group;
    throw new ScoutError(
      'invalid_arguments',
      `There is no group "${truncate(name, 200)}".`,
      truncate(
        suggest(
          name,
          seen.map((known) => this.qualify(known.name)),
          'groups',
        ),
        2000,
      ),
    );
  }
}
