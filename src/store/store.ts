import { LRUCache } from 'lru-cache';

const MEGABYTE = 1024 * 1024;
/** Counted for each entry on top of its text, so that many small entries also fill the store. */
const ENTRY_OVERHEAD_BYTES = 200;
const MIN_RESULT_STORE_BYTES = 128 * MEGABYTE;

/** A key-value store whose entries expire. A key holds a secret, so a store outside this process must not reveal it. */
export interface Store {
  put(key: string, value: string, seconds: number): Promise<void>;
  get(key: string): Promise<string | undefined>;
  /** Gets and removes in one atomic step. If callers race, only one of them gets the value. */
  take(key: string): Promise<string | undefined>;
}

/** The state that is kept from one tool call to the next. */
export interface Stores {
  /** Previews, open questions and the progress of runs. If an entry is lost, its write is refused. */
  confirmations: Store;
  /** What each `more.cursor` stands for. */
  cursors: Store;
  /** The full data of truncated replies. */
  results: Store;
}

export function createMemoryStores(maxResponseBytes = 0): Stores {
  return {
    confirmations: new MemoryStore(128 * MEGABYTE),
    cursors: new MemoryStore(8 * MEGABYTE),
    results: new MemoryStore(Math.max(4 * maxResponseBytes, MIN_RESULT_STORE_BYTES)),
  };
}

/** When the store is full, it drops the least recently used entry. */
export class MemoryStore implements Store {
  private readonly entries: LRUCache<string, string>;

  constructor(maxBytes: number) {
    this.entries = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation: (value) => Buffer.byteLength(value) + ENTRY_OVERHEAD_BYTES,
      // Any default turns expiry on. Each entry sets its own time.
      ttl: 1,
      ttlAutopurge: true,
    });
  }

  async put(key: string, value: string, seconds: number): Promise<void> {
    this.entries.set(key, value, { ttl: seconds * 1000 });
  }

  async get(key: string): Promise<string | undefined> {
    return this.entries.get(key);
  }

  async take(key: string): Promise<string | undefined> {
    const value = this.entries.get(key);
    this.entries.delete(key);
    return value;
  }
}
