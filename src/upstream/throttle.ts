import { type Deadline, deadlineError } from '../base/deadline.js';
import { type Failure, ScoutError } from '../base/errors.js';
import type { Operation } from '../catalog/operation.js';

/** No write starts in this last share of the time. It would too likely be cut off, with an unknown outcome. */
export const WRITE_TIME_RESERVE = 0.1;

/** What a response said when it asked us to slow down. */
export interface Slowdown {
  delayMs: number;
  /** False if the API named no time, so that the delay is our own choice. */
  isRequested: boolean;
  /** False if the API said that sending the request again is of no use. */
  mayRetry: boolean;
}

/**
 * Shared by the requests of one batch, script or planned write. When one of them is told to wait, the others wait too.
 * Each operation waits by itself, because APIs have separate limits, such as GitHub's for search.
 */
export class Throttle {
  latest: Slowdown | undefined;
  /** True once a write has ended with another answer than a rate limit. Whatever fails later, it must not be repeated. */
  hasDeliveredWrite = false;
  private readonly endTimes = new Map<string, number>();

  /** With `reportsAtOnce`, a request that a rate limit refused is not retried, because its sender does the waiting. */
  constructor(readonly options: { reportsAtOnce?: boolean } = {}) {}

  record(key: string, slowdown: Slowdown): void {
    this.latest = slowdown;
    this.endTimes.set(key, Math.max(this.endTimes.get(key) ?? 0, performance.now() + slowdown.delayMs));
  }

  /** Waits until a request may be sent. It throws if there is not enough time for that. */
  async waitForTurn(key: string, operation: Operation, deadline: Deadline): Promise<void> {
    for (;;) {
      const delayMs = (this.endTimes.get(key) ?? 0) - performance.now();
      if (delayMs <= 0) return;
      if (await waitBeforeSending(delayMs, operation, deadline)) continue;
      if (deadline.isCancelled) throw deadlineError(deadline);

      const seconds = Math.ceil(delayMs / 1000);
      const message = 'Not sent: the API told an earlier request to wait.';
      throw new ScoutError('rate_limited', message, formatWaitHint(seconds), { retry_after: seconds });
    }
  }
}

/** Returns false at once if too little time would be left for the request. */
export async function waitBeforeSending(delayMs: number, operation: Operation, deadline: Deadline): Promise<boolean> {
  const reserveMs = operation.mutating ? deadline.seconds * 1000 * WRITE_TIME_RESERVE : 0;
  return delayMs + reserveMs < deadline.millisecondsLeft && deadline.wait(delayMs);
}

/** The seconds that an error says to wait. */
export function getRetryAfter({ details }: Pick<Failure, 'details'>): number | undefined {
  return typeof details?.retry_after === 'number' ? details.retry_after : undefined;
}

export function formatWaitHint(seconds: number): string {
  return `Wait ${seconds} s, then call again.`;
}
