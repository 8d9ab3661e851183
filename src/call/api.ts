import type { Upstream } from '../auth/api-auth.js';
import { ScoutError } from '../base/errors.js';
import { asObject } from '../base/json.js';
import type { CatalogEntry } from '../catalog/entries.js';
import type { Operation, Parameter } from '../catalog/operation.js';
import { getSpecificity } from '../catalog/routes.js';
import type { PagingRule } from '../paging/rule.js';
import type { SearchableCatalog } from '../search/searchable-catalog.js';
import type { Workflow } from '../workflow/read.js';

export type ConfirmMode = 'auto' | 'human' | 'token' | 'off';

export interface Policy {
  confirm: ConfirmMode;
  readOnly: boolean;
  validate: boolean;
  /** Seconds for one call. */
  timeout: number;
  /** By operation id, or `*` for all. */
  paging: Map<string, PagingRule>;
  /** A header under which the API applies a write only once. */
  idempotencyHeader?: string;
}

/** An operation as callers see it, without the parameters that the settings fill. */
export interface Offered extends Operation {
  supplied: Parameter[];
  idempotencyHeader?: string;
}

const IDEMPOTENCY_KEY = /^(?:x-)?idempotency-?key$/i;

/** One API, ready to be called. */
export class Api {
  private readonly offered = new WeakMap<Operation, Offered>();

  constructor(
    readonly catalog: SearchableCatalog,
    readonly upstream: Upstream,
    readonly policy: Policy,
    /** Changes whenever the spec or what shapes it does. */
    readonly fingerprint: () => string,
    readonly workflows: ReadonlyMap<string, Workflow>,
  ) {}

  open(entry: CatalogEntry): Offered {
    const operation = this.catalog.getOperation(entry);
    const offered = this.offered.get(operation) ?? this.offer(operation);
    this.offered.set(operation, offered);
    return offered;
  }

  private offer(operation: Operation): Offered {
    const supplied = operation.isWorkflow ? [] : this.upstream.supplied(operation);
    const key = operation.parameters.find(({ location, name }) => location === 'header' && IDEMPOTENCY_KEY.test(name));
    // Stripe takes the key with every POST, though its spec does not declare it.
    const isStripe =
      operation.method === 'POST' &&
      operation.servers.some((server) => /^https:\/\/\w+\.stripe\.com(?:\/|$)/.test(String(asObject(server).url)));
    const header = key?.name ?? this.policy.idempotencyHeader ?? (isStripe ? 'Idempotency-Key' : undefined);
    const parameters = operation.parameters
      .filter((parameter) => !supplied.includes(parameter))
      .map((parameter) => (parameter === key && operation.mutating ? { ...parameter, required: false } : parameter));
    return {
      ...operation,
      parameters,
      supplied,
      idempotencyHeader: operation.mutating ? header?.toLowerCase() : undefined,
    };
  }

  /** The operations that a server would most likely take this request for. */
  reached(method: string, url: URL): CatalogEntry[] {
    const bases = this.upstream.origins.servers
      .filter((server) => server.origin === url.origin)
      .map((server) => server.pathname.replace(/\/+$/, ''));
    const path = url.pathname;
    const inside = [...new Set(bases)].filter((base) => path.toLowerCase().startsWith(`${base.toLowerCase()}/`));
    return inside.flatMap((base) => {
      const matching = this.catalog
        .routes()
        .matching(path.slice(base.length))
        .filter((entry) => entry.method === method);
      return matching.filter((entry) => getSpecificity(entry) === getSpecificity(matching[0] ?? entry));
    });
  }

  /** Whether a request made for `operation` would in truth reach one that is hidden, or a write by way of a read. */
  trespasses(operation: CatalogEntry, method: string, url: URL): boolean {
    const reached = this.reached(method, url);
    if (reached.some(({ id }) => id === operation.id)) return false;
    return reached.some((entry) => this.catalog.isHidden(entry) || (entry.mutating && !operation.mutating));
  }

  /** For a redirect or a next-page link. */
  checkTarget(operation: CatalogEntry, url: URL): void {
    if (!this.trespasses({ ...operation, mutating: false, id: operation.mutating ? '' : operation.id }, 'GET', url))
      return;
    throw new ScoutError(
      'not_sent',
      'The API pointed to an operation that is hidden or is a write, so it was not followed.',
    );
  }
}
