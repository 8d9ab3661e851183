/** The key for the bytes of an image or a sound. It is a symbol, so that JSON leaves it out. */
export const ATTACHMENT = Symbol('attachment');

/** Says that `data` is not all of the data. */
export interface Truncated {
  /** A handle for `read_result`. */
  result?: string;
  note: string;
}

/** What a caller gets for a request that was sent and succeeded. */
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

/** Joins the sentences that are set into one note. */
export function joinNotes(...notes: (string | undefined)[]): string {
  return notes.filter(Boolean).join(' ');
}
