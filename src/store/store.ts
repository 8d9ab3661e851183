import { LRUCache } from 'lru-cache';
import { createRandomId, sha256 } from '../base/hash.js';

/** Short-lived text by key. */
export interface Store {
  put(key: string, value: string, seconds: number): Promise<void>;
  get(key: string): Promise<string | undefined>;
  /** Gets and removes in one step, so that only one of many racing callers gets it. */
  take(key: string): Promise<string | undefined>;
}

const OVERHEAD_BYTES = 200;

/** The least recently used goes first when it is full. */
export class MemoryStore implements Store {
  private readonly entries: LRUCache<string, string>;

  constructor(mostBytes: number) {
    this.entries = new LRUCache({
      maxSize: mostBytes,
      sizeCalculation: (value) => Buffer.byteLength(value) + OVERHEAD_BYTES,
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

/** One caller's records of one kind. Their names are random, and mean nothing for another caller. */
export class Records<Value> {
  constructor(
    private readonly store: Store,
    private readonly kind: string,
    private readonly caller: string,
    readonly seconds: number,
  ) {}

  async add(value: Value): Promise<string> {
    const name = createRandomId(this.kind);
    await this.store.put(
      this.keyOf(name),
      JSON.stringify({ expires: Date.now() + this.seconds * 1000, value }),
      this.seconds,
    );
    return name;
  }

  async get(name: string): Promise<{ value: Value } | undefined> {
    return this.opened(await this.store.get(this.keyOf(name)));
  }

  async take(name: string): Promise<{ value: Value } | undefined> {
    return this.opened(await this.store.take(this.keyOf(name)));
  }

  // The clock of a store's own timers stands still while a laptop sleeps.
  private opened(text: string | undefined): { value: Value } | undefined {
    const record: { expires: number; value: Value } | undefined = text === undefined ? undefined : JSON.parse(text);
    return record && Date.now() < record.expires ? record : undefined;
  }

  /** Hashed, so that whoever reads a shared store learns no usable token. */
  private keyOf(name: string): string {
    return `${this.kind}:${sha256(JSON.stringify([this.caller, name]))}`;
  }
}
