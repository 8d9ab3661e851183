import type { AuditLog } from '../store/audit-log.js';
import type { Files } from '../store/files.js';
import type { Store } from '../store/store.js';

export interface Progress {
  done: number;
  total: number;
  message: string;
}

/** Who is calling, and what belongs to this one call. */
export interface Caller {
  /** Tokens, cursors and handles work only for the same id. */
  id: string;
  /** The headers of the caller's own request, by lower-case name. Only those that an API's settings name go on. */
  headers?: Record<string, string>;
  /** Why this caller may not write, if so. */
  writeRefusal?: string;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Called before each upstream request, and throws if the caller has had too many. */
  admit?: () => Promise<void>;
}

/** What all calls share. */
export interface Services {
  /** Previews and questions. Losing one must refuse a write. */
  confirmations: Store;
  cursors: Store;
  results: Store;
  files: Files;
  audit?: AuditLog;
  maxResultBytes: number;
  maxResponseBytes: number;
}
