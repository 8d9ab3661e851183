import { setTimeout as sleep } from 'node:timers/promises';

/** The one time limit of a call, which its caller can also cancel. */
export class Deadline {
  private readonly controller = new AbortController();
  private readonly end: number;
  private readonly timer: NodeJS.Timeout;
  private readonly stop = () => this.controller.abort();

  constructor(
    readonly seconds: number,
    private readonly outer?: AbortSignal,
  ) {
    this.end = performance.now() + seconds * 1000;
    this.timer = setTimeout(this.stop, seconds * 1000);
    if (outer?.aborted) this.stop();
    outer?.addEventListener('abort', this.stop);
  }

  /** Runs work under a new deadline, and leaves no timer behind. */
  static async run<Result>(
    seconds: number,
    outer: AbortSignal | undefined,
    work: (deadline: Deadline) => Promise<Result>,
  ): Promise<Result> {
    const deadline = new Deadline(seconds, outer);
    try {
      return await work(deadline);
    } finally {
      clearTimeout(deadline.timer);
      outer?.removeEventListener('abort', deadline.stop);
    }
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  get isOver(): boolean {
    return this.signal.aborted;
  }

  get isCancelled(): boolean {
    return this.outer?.aborted === true;
  }

  get millisecondsLeft(): number {
    return this.isOver ? 0 : this.end - performance.now();
  }

  /** Whether it waited that long. It does not start a wait that would outlast the deadline. */
  async wait(milliseconds: number): Promise<boolean> {
    if (milliseconds >= this.millisecondsLeft) return false;
    return sleep(milliseconds, true, { signal: this.signal }).catch(() => false);
  }

  /** The result of work that others share and so cannot be stopped, or undefined if time runs out first. */
  race<Result>(work: Promise<Result>): Promise<Result | undefined> {
    return new Promise((resolve, reject) => {
      const giveUp = () => resolve(undefined);
      if (this.isOver) giveUp();
      this.signal.addEventListener('abort', giveUp);
      work.then(resolve, reject).finally(() => this.signal.removeEventListener('abort', giveUp));
    });
  }
}
