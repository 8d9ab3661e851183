import type { Deadline } from '../base/deadline.js';
import { ScoutError } from '../base/errors.js';
import { formatCount } from '../base/text.js';
import { estimateHeapBytes, getProcessPool, type MemoryAnswer, type MemoryLease } from './memory-pool.js';

/** This much of a write's reply is read past any limit. It says whether the write worked, and it cannot be read again. */
const WRITE_REPLY_BYTES = 16 * 1024;
/** The share of its time in which a call may wait for memory. A batch of writes needs its time to send them all. */
const WAITING_SHARE = { read: 0.75, write: 0.25 };
const RETRY_AFTER_SECONDS = 5;

/** Why a body was not read to its end. `limit` is the limit on the bytes of a whole call. */
type CutReason = 'limit' | Exclude<MemoryAnswer, 'granted'>;

/** A read whose reply did not fit into its call's budget. */
export class DroppedReplyError extends ScoutError {}

/** What all pages, inputs and steps of one call may read together, and the memory that they hold. */
export class ReadBudget {
  usedBytes = 0;
  heapBytes = 0;
  /** Set once a reply was cut. */
  cutReason: CutReason | undefined;
  /** The replies that were dropped, and the reads that were not sent. */
  lostCount = 0;
  /** Set when a part has given its memory back. A chunk that was still waiting must not give it back again. */
  hasEnded = false;
  readonly pool = getProcessPool();

  private constructor(
    readonly maxBytes: number,
    readonly lease: MemoryLease,
  ) {}

  /** Runs `work` with a new budget, and then frees its memory. */
  static async run<Result>(
    callerId: string,
    maxBytes: number,
    work: (budget: ReadBudget) => Promise<Result>,
  ): Promise<Result> {
    const budget = new ReadBudget(maxBytes, { callerId, bytes: 0 });
    try {
      return await work(budget);
    } finally {
      budget.pool.close(budget.lease);
    }
  }

  /**
   * Runs one call of a script or plan, with a limit of its own. `getKeptBytes` says how much of its memory stays in use
   * afterwards. By default that is the text of its replies.
   */
  async runPart<Result>(
    work: (budget: ReadBudget) => Promise<Result>,
    getKeptBytes?: (part: ReadBudget) => number,
  ): Promise<Result> {
    const part = new ReadBudget(this.maxBytes, this.lease);
    let keptBytes = 0;
    try {
      const result = await work(part);
      keptBytes = getKeptBytes ? getKeptBytes(part) : part.usedBytes;
      return result;
    } finally {
      part.hasEnded = true;
      this.pool.giveBack(this.lease, part.heapBytes - keptBytes);
    }
  }

  /** The note for a batch in which replies were dropped, or reads were not sent. */
  describeLoss(isWrite: boolean): string | undefined {
    const reason = this.stopReason;
    if (!reason || this.lostCount === 0) return undefined;
    const loss = `Data is missing for ${formatCount(this.lostCount, 'input')}: ${describeCut(reason, this.maxBytes)}.`;
    if (isWrite) return `${loss} That stopped no write, so do not repeat them.`;
    return `${loss} ${cutError(reason, this.maxBytes).hint}`;
  }

  /** Returns an error if a further read is not worth sending, because its reply would be dropped. */
  refuseRead(): ScoutError | undefined {
    const reason = this.stopReason;
    if (!reason) return undefined;
    this.lostCount++;
    const { hint, details } = cutError(reason, this.maxBytes);
    return new ScoutError('not_sent', `Not sent: ${describeCut(reason, this.maxBytes)}.`, hint, details);
  }

  private get stopReason(): CutReason | undefined {
    return this.usedBytes >= this.maxBytes ? 'limit' : this.cutReason;
  }
}

/** Counts the body of one response against a budget, while it arrives and after decompression. */
export class BodyMeter {
  private bytes = 0;
  private heapBytes = 0;
  private cutReason: CutReason | undefined;
  private attempt = 0;

  constructor(
    private readonly budget: ReadBudget,
    private readonly deadline: Deadline,
    private readonly isWrite: boolean,
  ) {}

  /** Called before each attempt. The body of a redirect or of a failed attempt is not kept, so it does not count. */
  restart(): void {
    this.refund();
    if (this.cutReason) this.budget.lostCount--;
    this.cutReason = undefined;
    this.attempt++;
  }

  /** Whether a chunk may be kept. The answer is a promise if the chunk has to wait for memory. */
  admit(chunk: Buffer): boolean | Promise<boolean> {
    const { budget, deadline, attempt } = this;
    const { pool, lease } = budget;
    const isGuaranteed = this.isWrite && this.bytes + chunk.length <= WRITE_REPLY_BYTES;

    if (!isGuaranteed) {
      // The transport cuts a body that is over the limit by itself. Its start may be of use.
      const isShared = budget.usedBytes > this.bytes;
      const isOver = isShared && budget.usedBytes + chunk.length > budget.maxBytes;
      const startsAfterLimit = this.isWrite && budget.cutReason === 'limit' && this.bytes <= WRITE_REPLY_BYTES;
      if (isOver || startsAfterLimit) return this.cut('limit');
    }
    this.bytes += chunk.length;
    budget.usedBytes += chunk.length;

    const heapBytes = estimateHeapBytes(chunk);
    const accept = (answer: MemoryAnswer) => {
      if (answer !== 'granted') return isGuaranteed || this.cut(answer);
      this.heapBytes += heapBytes;
      budget.heapBytes += heapBytes;
      return true;
    };
    const answer = pool.take(lease, heapBytes);
    if (answer !== 'busy' || isGuaranteed) return accept(answer);

    const reservedMs = deadline.seconds * 1000 * (1 - WAITING_SHARE[this.isWrite ? 'write' : 'read']);
    const waitMs = deadline.millisecondsLeft - reservedMs;
    if (waitMs <= 0) return accept(answer);
    return pool.wait(lease, heapBytes, waitMs, deadline.signal).then((late) => {
      if (attempt === this.attempt && !budget.hasEnded) return accept(late);
      if (late === 'granted') pool.giveBack(lease, heapBytes);
      return false;
    });
  }

  /** The error for a read whose body this meter has cut. */
  get error(): ScoutError | undefined {
    return this.cutReason && cutError(this.cutReason, this.budget.maxBytes);
  }

  get dropReason(): string | undefined {
    return this.cutReason && describeCut(this.cutReason, this.budget.maxBytes);
  }

  /** The body is dropped, which leaves room for the others that are still arriving. Otherwise all would be cut. */
  private cut(reason: CutReason): false {
    this.cutReason = reason;
    this.budget.cutReason = reason;
    this.budget.lostCount++;
    this.refund();
    return false;
  }

  private refund(): void {
    const { budget, bytes, heapBytes } = this;
    this.bytes = 0;
    this.heapBytes = 0;
    budget.usedBytes -= bytes;
    budget.heapBytes -= heapBytes;
    budget.pool.giveBack(budget.lease, heapBytes);
  }
}

function describeCut(reason: CutReason, maxBytes: number): string {
  const reasons = {
    limit: `the replies of this call reached its limit of ${formatCount(maxBytes, 'byte')}`,
    busy: "other calls are using this server's memory",
    too_large: 'this call needs more memory than this server has',
  };
  return reasons[reason];
}

function cutError(reason: CutReason, maxBytes: number): ScoutError {
  const message = `A reply was dropped: ${describeCut(reason, maxBytes)}.`;
  switch (reason) {
    case 'limit':
      return new DroppedReplyError(
        'too_large',
        message,
        'Get the rest in another call, or ask the user to raise --max-response-bytes.',
      );
    case 'too_large':
      return new DroppedReplyError(
        'too_large',
        message,
        "Ask for less data at once, or ask the user to raise Node's --max-old-space-size.",
      );
    case 'busy':
      return new DroppedReplyError('rate_limited', message, `Wait ${RETRY_AFTER_SECONDS} s, then call again.`, {
        retry_after: RETRY_AFTER_SECONDS,
      });
  }
}
