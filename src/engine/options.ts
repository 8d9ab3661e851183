import type { AuthorizeHook } from '../auth/api-auth.js';
import type { CredentialOptions } from '../auth/credentials.js';
import type { ConfirmMode } from '../call/api.js';
import type { Filters } from '../catalog/filters.js';
import type { PagingRule } from '../paging/rule.js';
import type { SpecInput } from '../spec/source.js';

/** The settings of one API. docs/configuration.md describes each. */
export interface ApiOptions extends Filters, CredentialOptions {
  /** A file path, a URL, the text of a spec, or a parsed spec. */
  spec: SpecInput;
  /** Headers for downloading the spec. */
  specHeaders?: Record<string, string>;
  /** Further folders and origins that references may lead to. */
  allowRefs?: string[];
  overlays?: SpecInput[];
  workflows?: SpecInput[];
  /** Replaces the spec's `servers` at every level. */
  baseUrl?: string;
  serverVariables?: Record<string, string>;
  /** The only origins that requests may go to. */
  allowOrigins?: string[];
  /** Sent with every request to the API. */
  headers?: Record<string, string>;
  /** @internal `From[:To]`, for a face whose callers send headers. */
  forwardHeaders?: string[];
  authorize?: AuthorizeHook;
  /** A PEM file's path, or its text. */
  ca?: string;
  cert?: string;
  key?: string;
  readOnly?: boolean;
  confirm?: ConfirmMode;
  /** Operations that only read, whatever their method. */
  treatAsRead?: string[];
  /** False for a spec that is wrong about its API. */
  validate?: boolean;
  /** Seconds for one call. */
  timeout?: number;
  /** By operation id, or `*` for all. */
  paging?: Record<string, PagingRule>;
  idempotencyHeader?: string;
}

export interface ScoutOptions extends Partial<ApiOptions> {
  /** Several APIs by name, in place of `spec`. */
  apis?: Record<string, ApiOptions>;
  /** The one folder that uploads may come from, and that downloads go to. */
  filesDir?: string;
  maxResultBytes?: number;
  maxResponseBytes?: number;
  /** False turns the cache off. */
  cacheDir?: string | false;
  auditLog?: string;
  onWarning?: (message: string) => void;
}
