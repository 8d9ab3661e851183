import { setTimeout as sleep } from 'node:timers/promises';
import { type Failure, toFailure } from '../base/errors.js';
import { DEFAULT_LIMIT_DELAY_MS } from '../upstream/backoff.js';
import { getRetryAfter, Throttle } from '../upstream/throttle.js';
import type { PreparedWrite } from './plan.js';

/** A plan waits out a limit of up to this length. It covers GitHub's secondary limit. */
const MAX_WAIT_MS = 60_000;
const MAX_TRIES = 5;
/** GitHub asks for a second between writes. */
const SLOW_PAUSE_MS = 1000;

/** `wasTried` is false if the write has surely not been applied, and can still be sent. */
export type PacedOutcome<Result> = { result: Result } | { error: Failure; wasTried: boolean };

/** Sends the writes of one plan. It waits out a short rate limit, and from then on pauses before each write. */
export class Pacer {
  private pauseMs = 0;

  /** `signal` ends a wait at once. */
  constructor(private readonly signal: AbortSignal) {}

  /** `check` is called before each try and each wait. It throws if the plan must stop. */
  async send<Result>(
    write: PreparedWrite,
    check: () => Promise<void>,
    send: (throttle: Throttle) => Promise<Result>,
  ): Promise<PacedOutcome<Result>> {
    let waitMs = this.pauseMs;
    for (let tries = 1; ; tries++) {
      try {
        await check();
        if (waitMs > 0) {
          await sleep(waitMs, undefined, { signal: this.signal }).catch(() => {});
          await check();
        }
      } catch (error) {
        return { error: toFailure(error), wasTried: false };
      }

      // A workflow cannot be started again after its first write, so its steps do their own waiting.
      const throttle = new Throttle({ reportsAtOnce: write.operation.call !== undefined });
      try {
        return { result: await send(throttle) };
      } catch (caught) {
        const error = toFailure(caught);
        if (error.code !== 'rate_limited' || throttle.hasDeliveredWrite) return { error, wasTried: true };

        waitMs = getWait(error, throttle, tries);
        const givesUp = waitMs > MAX_WAIT_MS || tries === MAX_TRIES || throttle.latest?.mayRetry === false;
        if (givesUp) return { error: withPlanAdvice(error, waitMs), wasTried: false };
      } finally {
        if (throttle.latest) this.pauseMs = SLOW_PAUSE_MS;
      }
    }
  }
}

/** If the API names no time, the wait doubles with each try, as GitHub, Stripe and Microsoft Graph all advise. */
function getWait(error: Failure, { latest }: Throttle, tries: number): number {
  // The API asked for no wait, so the limit is this server's own.
  if (!latest) return (getRetryAfter(error) ?? DEFAULT_LIMIT_DELAY_MS / 1000) * 1000;

  const waitMs = Math.max(latest.delayMs, SLOW_PAUSE_MS);
  return latest.isRequested ? waitMs : waitMs * 2 ** (tries - 1);
}

/** The usual hint says to call again. Here that would repeat the writes that were applied. */
function withPlanAdvice(error: Failure, waitMs: number): Failure {
  const seconds = Math.max(getRetryAfter(error) ?? 0, Math.ceil(waitMs / 1000));
  const hint = `This write was not applied. Wait ${seconds} s. Then use the new confirmation, or if there is none or it has expired, plan only the unsent writes.`;
  return { ...error, hint, details: { ...error.details, retry_after: seconds } };
}
