import { groupBy, once } from '../base/collections.js';
import { ScoutError } from '../base/errors.js';
import { suggest } from '../base/suggestions.js';
import { clip } from '../base/text.js';
import type { Compiled } from '../engine/compile-spec.js';
import { SearchIndex } from '../search/search-index.js';
import type { Spec } from '../spec/spec.js';
import { type Entry, type Qualify, routeOf } from './entries.js';
import { findGroup, type Group, tagParents, topGroups } from './groups.js';
import { IdSources } from './id-sources.js';
import { type Listing, listingPage } from './listing.js';
import { type Operation, readOperation } from './operation.js';
import { Routes } from './routes.js';

/** The operations of one API. A hidden one is known only so that no request can reach it. */
export class Catalog {
  readonly spec: Spec;
  /** Those that are offered, workflows first. */
  readonly entries: Entry[];
  readonly groups = once(() => topGroups(this.entries, tagParents(this.spec)));
  readonly routes = once(() => new Routes(this.compiled.entries));
  readonly bySummaryLength = once(() => groupBy(this.entries, ({ summary }) => summary.length));
  readonly idSources = once(() => new IdSources(this.entries, this.compiled.links()));
  readonly indexes = once(() => [
    this.compiled.index(),
    ...(this.workflows.length > 0 ? [SearchIndex.build(this.workflows)] : []),
  ]);
  readonly qualify: Qualify = (name) => (this.name === undefined ? name : `${this.name}:${name}`);
  private readonly opened: Map<Entry, Operation>;
  private readonly byName = once(() => {
    const all = [...this.compiled.entries, ...this.workflows];
    return new Map([
      ...all.map((entry) => [routeOf(entry), entry] as const),
      ...all.map((entry) => [entry.id, entry] as const),
    ]);
  });

  constructor(
    /** Undefined where it is the only API. */
    readonly name: string | undefined,
    private readonly compiled: Compiled,
    readonly isHidden: (entry: Entry) => boolean,
    private readonly workflows: Operation[] = [],
  ) {
    this.spec = compiled.spec;
    this.entries = [...workflows, ...compiled.entries].filter((entry) => !isHidden(entry));
    this.opened = new Map(workflows.map((workflow) => [workflow, workflow]));
  }

  get missingFiles(): string[] {
    return this.compiled.missingFiles ?? [];
  }

  get hidesNothing(): boolean {
    return !this.compiled.entries.some(this.isHidden);
  }

  list(group: string | undefined, cursor: string | undefined): Listing {
    const { groups, operations } =
      group === undefined ? { groups: this.groups(), operations: [] } : this.group(group).contents();
    return listingPage(groups, operations, cursor, this.qualify);
  }

  /** By id or route, hidden or not. */
  known(name: string): Entry | undefined {
    return (
      this.byName().get(name) ??
      this.byName().get(name.trim().replace(/^(\w+)\s+(?=\/)/, (_, method: string) => `${method.toUpperCase()} `))
    );
  }

  find(name: string): Entry | undefined {
    const entry = this.known(name);
    return entry && !this.isHidden(entry) ? entry : undefined;
  }

  open(entry: Entry): Operation {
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
      `There is no group "${clip(name, 200)}".`,
      clip(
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
