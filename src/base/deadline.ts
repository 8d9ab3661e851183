import { setTimeout as sleep } from 'node:timers/promises';
import { cancelledError, ScoutError } from './errors.js';

/** The time limit that all steps of one call share. It also ends when the caller cancels the call. */
export class Deadline {
  private readonly controller = new AbortController();
  private readonly endsAtMs: number;
  private readonly timer: NodeJS.Timeout;
  private readonly abort = () => this.controller.abort();

  constructor(
    readonly seconds: number,
    private readonly cancelSignal?: AbortSignal,
  ) {
    const durationMs = seconds * 1000;
    this.endsAtMs = performance.now() + durationMs;
    this.timer = setTimeout(this.abort, durationMs);

    if (cancelSignal?.aborted) this.abort();
    cancelSignal?.addEventListener('abort', this.abort);
  }

  /** Runs `work` under a new deadline, and then removes the deadline's timer and listener. */
  static async run<Result>(
    seconds: number,
    cancelSignal: AbortSignal | undefined,
    work: (deadline: Deadline) => Promise<Result>,
  ): Promise<Result> {
    const deadline = new Deadline(seconds, cancelSignal);
    try {
      return await work(deadline);
    } finally {
      clearTimeout(deadline.timer);
      cancelSignal?.removeEventListener('abort', deadline.abort);
    }
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** True if the time ran out or the caller cancelled. */
  get isOver(): boolean {
    return this.signal.aborted;
  }

  get isCancelled(): boolean {
    return this.cancelSignal?.aborted === true;
  }

  get millisecondsLeft(): number {
    return this.isOver ? 0 : this.endsAtMs - performance.now();
  }

  /** Returns true after waiting for the whole time. A wait that would end after the deadline returns false at once. */
  async wait(milliseconds: number): Promise<boolean> {
    if (milliseconds >= this.millisecondsLeft) return false;

    try {
      await sleep(milliseconds, undefined, { signal: this.signal });
      return true;
    } catch {
      return false;
    }
  }

  /**
   * Returns the result of `work`, or undefined if the deadline ends first. The work itself continues, so this suits
   * work that other calls share.
   */
  race<Result>(work: Promise<Result>): Promise<Result | undefined> {
    return new Promise((resolve, reject) => {
      const stopWaiting = () => resolve(undefined);
      if (this.isOver) stopWaiting();

      this.signal.addEventListener('abort', stopWaiting);
      work.then(resolve, reject).finally(() => this.signal.removeEventListener('abort', stopWaiting));
    });
  }
}

/** The error for a call that was cancelled or ran out of time. Use it only when no write can have been applied. */
export function deadlineError(deadline: Deadline): ScoutError {
  if (deadline.isCancelled) return cancelledError();
  return new ScoutError(
    'timeout',
    `The API did not answer within ${deadline.seconds} s.`,
    'Ask for less data at once, or try again later.',
  );
}
