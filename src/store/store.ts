import { ENTRY_OVERHEAD_BYTES, getStoreLimits, noRoomError, PREVIEW_FRACTION, type StoreLimit } from './shares.js';

export interface PutOptions {
  seconds: number;
  /** The id of the caller for whose share the entry counts. */
  owner: string;
  /** True for a record about work that was accepted earlier. See `shares.ts`. */
  isFollowUp: boolean;
}

/** A key-value store whose entries expire. A key holds a secret, so a store outside this process must not reveal it. */
export interface Store {
  /** Throws if the value cannot be kept. */
  put(key: string, value: string, options: PutOptions): Promise<void>;
  get(key: string): Promise<string | undefined>;
  /** Gets and removes in one atomic step. If callers race, only one of them gets the value. */
  take(key: string): Promise<string | undefined>;
}

/** The state that is kept from one tool call to the next. */
export interface Stores {
  /** Previews, open questions and the progress of runs. No entry is dropped to make room for another. */
  confirmations: Store;
  /** What each `more.cursor` stands for. */
  cursors: Store;
  /** The full data of truncated replies. */
  results: Store;
  /** How each run ended. They are apart from the results, so that big replies do not push them out. */
  outcomes: Store;
}

interface Entry {
  value: string;
  bytes: number;
  holder: Holder;
  expiry: NodeJS.Timeout;
}

/** What one caller has in a store. */
interface Holder {
  owner: string;
  bytes: number;
  /** The least recently used comes first. */
  keys: Set<string>;
}

export function createMemoryStores(maxResponseBytes = 0): Stores {
  const { confirmations, cursors, results, outcomes } = getStoreLimits(maxResponseBytes);
  return {
    confirmations: new MemoryStore(confirmations.maxBytes, confirmations.whenFull),
    cursors: new MemoryStore(cursors.maxBytes, cursors.whenFull),
    results: new MemoryStore(results.maxBytes, results.whenFull),
    outcomes: new MemoryStore(outcomes.maxBytes, outcomes.whenFull),
  };
}

/** `shares.ts` explains how callers share the room. */
export class MemoryStore implements Store {
  private readonly entries = new Map<string, Entry>();
  private readonly holders = new Map<string, Holder>();
  private totalBytes = 0;

  constructor(
    private readonly maxBytes: number,
    private readonly whenFull: StoreLimit['whenFull'] = 'drop',
  ) {}

  async put(key: string, value: string, options: PutOptions): Promise<void> {
    const { seconds, owner } = options;
    const bytes = Buffer.byteLength(value) + ENTRY_OVERHEAD_BYTES;
    if (!this.canKeep(key, bytes, options)) throw noRoomError(this.whenFull, bytes);

    this.remove(key);
    while (this.totalBytes + bytes > this.maxBytes) this.dropFromLargestHolder(owner, bytes);

    const holder = this.holders.get(owner) ?? { owner, bytes: 0, keys: new Set() };
    this.holders.set(owner, holder);
    holder.keys.add(key);
    holder.bytes += bytes;
    this.totalBytes += bytes;
    this.entries.set(key, { value, bytes, holder, expiry: setTimeout(() => this.remove(key), seconds * 1000).unref() });
  }

  async get(key: string): Promise<string | undefined> {
    const entry = this.entries.get(key);
    entry?.holder.keys.delete(key);
    entry?.holder.keys.add(key);
    return entry?.value;
  }

  async take(key: string): Promise<string | undefined> {
    const entry = this.entries.get(key);
    this.remove(key);
    return entry?.value;
  }

  private canKeep(key: string, bytes: number, { owner, isFollowUp }: PutOptions): boolean {
    const ownBytes = this.holders.get(owner)?.bytes ?? 0;
    const replacedBytes = this.entries.get(key)?.bytes ?? 0;
    const fits = this.totalBytes - replacedBytes + bytes <= this.maxBytes;

    if (this.whenFull === 'refuse') {
      if (isFollowUp) return fits;
      return ownBytes + bytes <= PREVIEW_FRACTION * (this.maxBytes - (this.totalBytes - ownBytes));
    }
    if (fits) return true;

    let protectedBytes = 0;
    for (const holder of this.holders.values()) {
      if (holder.owner !== owner) protectedBytes += Math.min(holder.bytes, bytes);
    }
    return protectedBytes + bytes <= this.maxBytes;
  }

  /** The new entry counts for its owner already. */
  private dropFromLargestHolder(owner: string, newBytes: number): void {
    let largest = this.holders.get(owner);
    let largestBytes = (largest?.bytes ?? 0) + newBytes;
    for (const holder of this.holders.values()) {
      if (holder.bytes <= largestBytes) continue;
      largest = holder;
      largestBytes = holder.bytes;
    }

    const [oldestKey] = largest?.keys ?? [];
    if (oldestKey === undefined) throw noRoomError(this.whenFull, newBytes);
    this.remove(oldestKey);
  }

  private remove(key: string): void {
    const entry = this.entries.get(key);
    if (!entry) return;

    const { holder, bytes, expiry } = entry;
    clearTimeout(expiry);
    this.entries.delete(key);
    this.totalBytes -= bytes;
    holder.bytes -= bytes;
    holder.keys.delete(key);
    if (holder.keys.size === 0) this.holders.delete(holder.owner);
  }
}
