import { largestFitting, once } from '../base/collections.js';
import { ScoutError } from '../base/errors.js';
import { jsonBytes } from '../base/json.js';
import { nearest, suggest } from '../base/nearest.js';
import { CATALOG_RESULT_BYTES } from '../base/offset-cursor.js';
import { clip } from '../base/text.js';
import type { Spec } from '../spec/spec.js';
import { type Entry, type Hit, hitOf, routeOf } from './entries.js';
import { findGroup, type Group, topGroups } from './groups.js';
import { type Listing, listingPage } from './listing.js';
import { type Operation, readOperation } from './operation.js';
import { Routes } from './routes.js';
import type { SearchIndex } from './search/search-index.js';

export interface SearchArguments {
  query: string;
  /** 8 unless given. */
  limit?: number;
  method?: string;
  group?: string;
}

export interface SearchResult {
  results: Hit[];
  hint?: string;
}

export interface ListArguments {
  group?: string;
  cursor?: string;
}

const DEFAULT_LIMIT = 8;
const MOST_RESULTS = 50;

/** The operations of one API. A hidden one is known only so that no request can reach it. */
export class Catalog {
  readonly entries: Entry[];
  readonly groups = once(() => topGroups(this.entries));
  readonly routes = once(() => new Routes(this.all));
  private readonly opened = new Map<Entry, Operation>();
  private readonly byName = once(() => {
    const names = new Map(this.all.map((entry) => [routeOf(entry), entry]));
    for (const entry of this.all) names.set(entry.id, entry);
    return names;
  });

  constructor(
    readonly spec: Spec,
    private readonly all: Entry[],
    private readonly index: () => SearchIndex,
    /** Why an operation is not offered, or undefined if it is. */
    readonly whyHidden: (entry: Entry) => string | undefined,
  ) {
    this.entries = all.filter((entry) => !whyHidden(entry));
  }

  search({ query, limit = DEFAULT_LIMIT, method, group }: SearchArguments): SearchResult {
    if (typeof query !== 'string' || query.trim() === '') {
      throw new ScoutError(
        'invalid_arguments',
        'The query is empty.',
        'Give a verb and a resource, such as "create issue".',
      );
    }
    if (!Number.isInteger(limit) || limit < 1) {
      throw new ScoutError('invalid_arguments', `limit must be a whole number from 1 to ${MOST_RESULTS}.`);
    }
    const members = group === undefined ? undefined : new Set(this.group(group).entries);
    const wantedMethod = method === undefined ? undefined : this.method(method);
    const accepts = (entry: Entry) =>
      !this.whyHidden(entry) && (!members || members.has(entry)) && (!wantedMethod || entry.method === wantedMethod);
    const found = this.index().search(query, accepts, Math.min(limit, MOST_RESULTS));
    const hint = found.length === 0 ? 'Nothing matches. Try other words, or list_operations.' : undefined;
    const result = (count: number) => ({ results: found.slice(0, count).map(hitOf), ...(hint && { hint }) });
    return result(largestFitting(found.length, (count) => jsonBytes(result(count)) <= CATALOG_RESULT_BYTES));
  }

  list({ group, cursor }: ListArguments): Listing {
    if (group === undefined) return listingPage(this.groups(), [], cursor);
    const { groups, operations } = this.group(group).contents();
    return listingPage(groups, operations, cursor);
  }

  /** The operation with that id or route. */
  operation(name: string): Operation {
    const asRoute = String(name)
      .trim()
      .replace(/^(\w+)\s+(?=\/)/, (_, method: string) => `${method.toUpperCase()} `);
    const entry = this.byName().get(name) ?? this.byName().get(asRoute);
    if (!entry || this.whyHidden(entry)) throw this.unknownOperation(asRoute, entry && this.whyHidden(entry));
    const operation = this.opened.get(entry) ?? readOperation(this.spec, entry);
    this.opened.set(entry, operation);
    return operation;
  }

  private unknownOperation(name: string, whyHidden: string | undefined): ScoutError {
    const message = `There is no operation "${clip(name, 300)}".`;
    if (whyHidden) return new ScoutError('unknown_operation', message, whyHidden);
    const visible = (entry: Entry) => !this.whyHidden(entry);
    const [, method, path] = /^(?:([A-Z]+) )?(\/.*)/.exec(name) ?? [];
    const atPath = path ? this.routes().matching(path).filter(visible) : [];
    const spelled = nearest(name, this.entries.map(path ? routeOf : (entry) => entry.id), 2);
    const candidates = new Set([
      ...atPath.filter((entry) => entry.method === method),
      ...atPath,
      ...spelled.flatMap((near) => this.byName().get(near) ?? []),
      ...this.index().search(name, visible, 3),
    ]);
    const near = [...candidates].slice(0, 4);
    const guess = near[0] ? `Did you mean ${near[0].id}? Otherwise use` : 'Use';
    const values = atPath.length > 0 ? ' Values go in params, not in the route.' : '';
    return new ScoutError('unknown_operation', message, `${guess} search_operations.${values}`, {
      nearest: near.map(hitOf),
    });
  }

  private group(name: string): Group {
    const { group, seen } = findGroup(this.groups(), name);
    if (group) return group;
    const names = seen.map((candidate) => candidate.name);
    throw new ScoutError(
      'invalid_arguments',
      `There is no group "${clip(name, 200)}".`,
      suggest(name, names, 'groups'),
    );
  }

  private method(name: string): string {
    const methods = [
      ...new Set(['GET', 'POST', 'PUT', 'PATCH', 'DELETE', ...this.entries.map((entry) => entry.method)]),
    ];
    if (methods.includes(name.toUpperCase())) return name.toUpperCase();
    throw new ScoutError(
      'invalid_arguments',
      `There is no method "${clip(name, 40)}".`,
      suggest(name, methods, 'methods'),
    );
  }
}
