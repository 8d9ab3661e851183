import type { ServerResponse } from 'node:http';
import { HttpError } from './http-error.js';

const RETRY_AFTER_SECONDS = 5;

/**
 * Limits how many requests the lint service holds, and how many of them it lints at once. A request first reserves a
 * place, then uploads its body, and then waits for its turn. So a slow upload delays no other request. The place and the
 * turn are released when the response ends.
 */
export class LintQueue {
  /** The function that starts each request, in the order of arrival. The first `maxRunning` have been started. */
  private readonly starters: (() => void)[] = [];
  private reservedCount = 0;

  constructor(
    private readonly maxRunning: number,
    private readonly maxWaiting: number,
  ) {}

  /** Throws a 503 if all places are taken. This limits the number of bodies in memory. */
  reservePlace(response: ServerResponse): void {
    if (this.reservedCount >= this.maxRunning + this.maxWaiting) {
      throw new HttpError(503, 'Too many specs are waiting. Try again soon.', {
        headers: { 'retry-after': String(RETRY_AFTER_SECONDS) },
      });
    }

    this.reservedCount++;
    response.once('close', () => this.reservedCount--);
  }

  waitForTurn(response: ServerResponse): Promise<void> {
    // A response that is already closed would never release its turn.
    if (response.destroyed) throw clientDisconnectedError();

    return new Promise((start) => {
      this.starters.push(start);
      if (this.starters.length <= this.maxRunning) start();
      response.once('close', () => this.releaseTurn(start));
    });
  }

  private releaseTurn(start: () => void): void {
    this.starters.splice(this.starters.indexOf(start), 1);

    // If the request that left was only waiting, this one is running already, and starting it again does nothing.
    const startNext = this.starters[this.maxRunning - 1];
    startNext?.();
  }
}

/** Ends the handling of a request whose client is gone. Nobody receives this error. */
export function clientDisconnectedError(): HttpError {
  return new HttpError(400, 'The client disconnected.');
}
