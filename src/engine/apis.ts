import { ScoutError } from '../base/errors.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import type { Api, Offered } from '../call/api.js';
import { createListingPage, type Listing } from '../catalog/listing.js';
import { type SearchRequest, type SearchResult, search } from '../search/search.js';
import { unknownOperationError } from '../search/unknown-operation.js';

export interface SearchArguments extends SearchRequest {
  api?: string;
}

export interface ListArguments {
  group?: string;
  cursor?: string;
  api?: string;
}

/** All the APIs of one server, and which of them a name means. */
export class Apis {
  readonly all: Api[];

  constructor(
    private readonly loaded: ReadonlyMap<string, Api>,
    /** Why each of the others could not be loaded. */
    readonly failed: ReadonlyMap<string, string>,
  ) {
    this.all = [...loaded.values()];
  }

  get areSeveral(): boolean {
    return this.loaded.size + this.failed.size > 1;
  }

  named(name: string): Api {
    const api = this.loaded.get(name) ?? this.loaded.get('');
    if (api) return api;
    const reason = this.failed.get(name);
    if (reason)
      throw new ScoutError(
        'invalid_spec',
        `The API ${name} could not be loaded. ${reason}`,
        'Ask the user to mend that. The other APIs work.',
      );
    throw new ScoutError(
      'invalid_arguments',
      `There is no API "${truncate(name, 60)}".`,
      suggest(name, [...this.loaded.keys()], 'APIs'),
    );
  }

  /** Takes `api:` off a name. An id may have a colon of its own, so only an API's name counts. */
  private split(name: string | undefined, api?: string): { apis: Api[]; bare: string | undefined } {
    const [, prefix = '', rest] = /^([\w-]+):\s*(.*)$/s.exec(name ?? '') ?? [];
    if (prefix && (this.loaded.has(prefix) || this.failed.has(prefix)))
      return { apis: [this.named(prefix)], bare: rest || undefined };
    return { apis: api === undefined ? this.all : [this.named(api)], bare: name };
  }

  resolve(name: string): { api: Api; operation: Offered } {
    const { apis, bare = '' } = this.split(name);
    const found = apis.flatMap((api) => [api.catalog.find(bare) ?? []].flat().map((entry) => ({ api, entry })));
    const [first] = found;
    if (first && found.length === 1) return { api: first.api, operation: first.api.open(first.entry) };
    if (first) {
      const ids = found.map(({ api, entry }) => api.catalog.qualify(entry.id));
      throw new ScoutError(
        'unknown_operation',
        `Several APIs have "${truncate(name, 300)}".`,
        `Write ${ids.join(' or ')}.`,
      );
    }
    const advice = apis.every(({ policy }) => policy.readOnly)
      ? 'This server is read-only, so it offers no writes. '
      : '';
    throw unknownOperationError(
      apis.map(({ catalog }) => catalog),
      bare,
      advice,
    );
  }

  search(args: SearchArguments): SearchResult {
    const { apis, bare } = this.withinGroup(args);
    return search(
      apis.map(({ catalog }) => catalog),
      { ...args, group: bare },
    );
  }

  list(args: ListArguments): Listing {
    const { apis, bare } = this.withinGroup(args);
    const having = apis.filter(({ catalog }) => bare === undefined || catalog.hasGroup(bare));
    const [only] = having.length > 0 ? having : apis;
    if (only && having.length <= 1) return only.catalog.list(bare, args.cursor);
    const groups = having.map(({ catalog }) => ({
      name: bare === undefined ? (catalog.name ?? '') : catalog.qualify(bare),
      entries: bare === undefined ? catalog.entries : catalog.group(bare).entries,
    }));
    return createListingPage(groups, [], args.cursor, (name) => name);
  }

  /** With several APIs, each is a group too. */
  private withinGroup({ group, api }: { group?: string; api?: string }) {
    const isApi =
      this.areSeveral && api === undefined && group !== undefined && (this.loaded.has(group) || this.failed.has(group));
    return this.split(isApi ? `${group}:` : group, api);
  }
}
