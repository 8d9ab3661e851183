import type { ShownRequest } from '../auth/api-auth.js';
import type { Failure } from '../base/errors.js';
import type { JsonObject } from '../base/json.js';

/** The inputs of one request. */
export interface CallInput {
  /** By parameter name. Where two locations share a name, `path.id` and `query.id`. */
  params?: JsonObject;
  body?: unknown;
  /** A body as its own text. */
  body_text?: string;
  content_type?: string;
}

export interface CallArguments extends CallInput {
  /** An id or a route. */
  operation: string;
  /** Runs the operation once for each of these, over the shared `params`. */
  each?: CallInput[];
  /** JMESPath over the data. */
  select?: string;
  /** The most pages to fetch and join. */
  pages?: number;
  /** From `more` of the same call. */
  cursor?: string;
}

export interface InvokeArguments extends CallArguments {
  dry_run?: boolean;
}

export interface ConfirmArguments extends CallArguments {
  token: string;
}

export interface Truncated {
  /** A handle for `read_result`. */
  result?: string;
  note: string;
}

/** The bytes of an image or a sound, which JSON leaves out. */
export const ATTACHMENT = Symbol('attachment');

export interface Reply {
  status: number;
  data?: unknown;
  headers?: Record<string, string>;
  /** Set when the API has pages that were not fetched. */
  more?: { cursor: string };
  truncated?: Truncated;
  note?: string;
  /** @internal */
  [ATTACHMENT]?: { type: string; bytes: Buffer };
}

export interface BatchReply {
  /** In the order given. */
  results: (Reply | { error: Failure })[];
  failed: number;
  truncated?: Truncated;
}

export type Preview = (
  | { request: ShownRequest }
  | { count: number; requests: (ShownRequest & { step?: string })[]; omitted?: number }
) & { note?: string };

export type Confirmation = Preview & {
  token: string;
  /** An ISO time. */
  expires: string;
};

export type InvokeResult = Reply | BatchReply | Preview | { confirmation: Confirmation };

export interface ReadResultArguments {
  result: string;
  select?: string;
  cursor?: string;
}

export interface ResultPage {
  data: unknown;
  /** On later pages: the keys down to where this page begins, and last the offset there. */
  from?: (string | number)[];
  truncated?: Truncated;
  next?: string;
  note?: string;
}
