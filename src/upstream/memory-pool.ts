import { getHeapStatistics } from 'node:v8';
import { MEGABYTE } from '../base/sizes.js';

/** The part of the heap that replies cannot use: V8's young generation, the specs, and the kept results. */
const OTHER_HEAP_BYTES = 240 * MEGABYTE;
const MIN_SHARE_OF_HEAP = 1 / 4;
/** The rest of the memory for replies is for the one call that may go past the shared part. */
const SHARED_PART = 0.4;
const SMALL_CALL_BYTES = MEGABYTE;
/** A small call goes on until its caller holds this many times what is free. Other calls stop when the two are equal. */
const SMALL_CALL_FACTOR = 4;

/** `busy`: other calls hold the memory. `too_large`: one call can never have this much. */
export type MemoryAnswer = 'granted' | 'busy' | 'too_large';

/** The memory that one tool call, script or plan holds. */
export interface MemoryLease {
  readonly callerId: string;
  bytes: number;
  isClosed?: boolean;
}

interface Waiter {
  lease: MemoryLease;
  bytes: number;
  answer: (answer: MemoryAnswer) => void;
}

/**
 * Bounds the memory that the replies of all calls take together.
 *
 * A caller may hold only as much of the shared part as it leaves free, so there is always room for another caller.
 * Calls that wait keep what they hold, and could wait for each other forever. So one call at a time, the leader, moves
 * to a part of its own, where it never waits.
 */
export class MemoryPool {
  private readonly bytesByCaller = new Map<string, number>();
  private readonly waiters = new Set<Waiter>();
  private leader: MemoryLease | undefined;

  constructor(
    private freeBytes: number,
    private readonly maxBytesPerCall: number,
  ) {}

  /** Adds to a lease, if that needs no waiting. */
  take(lease: MemoryLease, bytes: number): MemoryAnswer {
    if (lease.isClosed) return 'busy';
    if (lease.bytes + bytes > this.maxBytesPerCall) return 'too_large';

    if (lease !== this.leader && !this.hasRoom(lease, bytes)) {
      if (this.leader) return 'busy';
      this.count(lease, -lease.bytes);
      this.leader = lease;
    }
    if (lease !== this.leader) this.count(lease, bytes);
    lease.bytes += bytes;
    return 'granted';
  }

  /** Waits in line after `take` has answered `busy`. The answer is `busy` again if the time or the signal ends first. */
  wait(lease: MemoryLease, bytes: number, milliseconds: number, signal: AbortSignal): Promise<MemoryAnswer> {
    return new Promise((resolve) => {
      const answer = (result: MemoryAnswer) => {
        this.waiters.delete(waiter);
        clearTimeout(timer);
        signal.removeEventListener('abort', giveUp);
        resolve(result);
      };
      const giveUp = () => answer('busy');
      const waiter = { lease, bytes, answer };
      const timer = setTimeout(giveUp, milliseconds);
      signal.addEventListener('abort', giveUp);
      this.waiters.add(waiter);
    });
  }

  giveBack(lease: MemoryLease, bytes: number): void {
    if (lease.isClosed || bytes <= 0) return;
    lease.bytes -= bytes;

    if (lease !== this.leader) {
      this.count(lease, -bytes);
    } else if (lease.bytes === 0 || this.hasRoom({ ...lease, bytes: 0 }, lease.bytes)) {
      this.leader = undefined;
      this.count(lease, lease.bytes);
    }
    this.serveWaiters();
  }

  /** Gives back all of a lease. A read that its call left behind gets no more. */
  close(lease: MemoryLease): void {
    for (const waiter of this.waiters) {
      if (waiter.lease === lease) waiter.answer('busy');
    }
    this.giveBack(lease, lease.bytes);
    lease.isClosed = true;
  }

  /** The caller that holds the least goes first, so a long line of one caller's calls does not delay the others. */
  private serveWaiters(): void {
    const line = [...this.waiters].sort((a, b) => this.getHeldBytes(a.lease) - this.getHeldBytes(b.lease));
    const oldLeader = this.leader;
    for (const { lease, bytes, answer } of line) {
      const result = this.take(lease, bytes);
      if (result !== 'busy') answer(result);
    }
    // A new leader has left room in the shared part.
    if (this.leader !== oldLeader) this.serveWaiters();
  }

  private hasRoom(lease: MemoryLease, bytes: number): boolean {
    const factor = lease.bytes + bytes <= SMALL_CALL_BYTES ? SMALL_CALL_FACTOR : 1;
    return this.getHeldBytes(lease) + bytes <= (this.freeBytes - bytes) * factor;
  }

  private getHeldBytes({ callerId }: MemoryLease): number {
    return this.bytesByCaller.get(callerId) ?? 0;
  }

  private count(lease: MemoryLease, bytes: number): void {
    this.freeBytes -= bytes;
    const held = this.getHeldBytes(lease) + bytes;
    if (held > 0) this.bytesByCaller.set(lease.callerId, held);
    else this.bytesByCaller.delete(lease.callerId);
  }
}

let processPool: MemoryPool | undefined;

/** All servers and libraries in a process share one heap, so they share one pool. */
export function getProcessPool(): MemoryPool {
  if (!processPool) {
    const heapBytes = getHeapStatistics().heap_size_limit;
    const bytes = Math.max(heapBytes - OTHER_HEAP_BYTES, heapBytes * MIN_SHARE_OF_HEAP);
    processPool = new MemoryPool(Math.floor(bytes * SHARED_PART), Math.floor(bytes * (1 - SHARED_PART)));
  }
  return processPool;
}

/** A reply is in memory as text, as parsed data, as masked data, and as the text that is stored. */
const COPIES_OF_TEXT = 4;
const BYTES_PER_CONTAINER = 96;
const BYTES_PER_VALUE = 16;
const OPENING_BRACE = 0x7b;
const OPENING_BRACKET = 0x5b;
const COMMA = 0x2c;

/** The heap that a piece of a reply will need. Size alone does not tell: `[{},{}]` takes twenty times its bytes. */
export function estimateHeapBytes(chunk: Buffer): number {
  let bytes = chunk.length * COPIES_OF_TEXT;
  // An index is several times faster here than an iterator.
  for (let index = 0; index < chunk.length; index++) {
    const byte = chunk[index];
    if (byte === COMMA) bytes += BYTES_PER_VALUE;
    else if (byte === OPENING_BRACE || byte === OPENING_BRACKET) bytes += BYTES_PER_CONTAINER;
  }
  return bytes;
}
