import { cancelledError, type Failure, ScoutError, toFailure } from '../base/errors.js';
import type { Records } from './records.js';

export const MAX_RUN_MINUTES = 15;
const HEARTBEAT_MS = 1000;

export interface RunProgress {
  done: number;
  total?: number;
  /** Set for a plan: the numbers of its writes. The one after the first `done` of them may have been sent. */
  writes?: number[];
}

export type RunOutcome = { result: object } | { error: Failure };

export type RunStatus = { startTime: number } & (
  | { state: 'running' | 'lost'; progress: RunProgress }
  | { state: 'finished'; outcome: RunOutcome; wasCancelled: boolean }
);

/** What the work of a run can use. */
export interface RunControl {
  /** Aborted, with a `ScoutError` as the reason, when the run is cancelled or its time is over. */
  signal: AbortSignal;
  report(progress: RunProgress): void;
  /**
   * Stores the progress before a step that cannot be undone. It throws if the run must not take that step.
   * Without `needsStore`, a run whose call is still open goes on if the store has been down since it started.
   */
  checkpoint(progress: RunProgress, options: { needsStore: boolean }): Promise<void>;
}

export interface RunRecords {
  outcomes: Records<RunStatus>;
  /** `hasEnded` tells a run whose outcome was dropped from one whose replica died. */
  progress: Records<{ startTime: number; progress: RunProgress; hasEnded: boolean }>;
  heartbeats: Records<true>;
  cancellations: Records<true>;
}

/** A run on the replica that performs it. A short script ends before it stores anything. */
export class ActiveRun {
  readonly startTime = Date.now();
  progress: RunProgress = { done: 0 };
  /** True once its tool call has returned without it. */
  isInBackground = false;
  /** True once it has taken a step that the store may not know of. Its id must then be told to nobody. */
  hasSkippedStore = false;
  onProgress: ((progress: RunProgress) => void) | undefined;
  /** Resolves when the outcome is stored. It never rejects. */
  finished: Promise<unknown> = Promise.resolve();
  private readonly controller = new AbortController();
  private heartbeat: NodeJS.Timeout | undefined;
  private outcome: RunOutcome | undefined;
  private hasStoredProgress = false;
  private hasEnded = false;

  constructor(
    private readonly id: string,
    private readonly records: RunRecords,
  ) {}

  perform<Result extends object>(work: (control: RunControl) => Promise<Result>): Promise<Result> {
    const timer = setTimeout(() => this.stop(tooLongError()), MAX_RUN_MINUTES * 60_000).unref();
    const control: RunControl = {
      signal: this.controller.signal,
      report: (progress) => this.report(progress),
      checkpoint: (progress, options) => this.checkpoint(progress, options),
    };

    const performing = work(control)
      .then(
        (result) => this.finish({ result }).then(() => result),
        (error) => this.finish({ error: toFailure(error) }).then(() => Promise.reject(error)),
      )
      .finally(() => clearTimeout(timer));
    this.finished = performing.catch(() => {});
    return performing;
  }

  stop(reason: ScoutError): void {
    this.controller.abort(reason);
  }

  async startPublishing(): Promise<void> {
    // The work ended just as its caller stopped waiting.
    if (this.outcome) return this.storeOutcome(this.outcome);

    this.heartbeat ??= setInterval(() => this.publish().catch(() => {}), HEARTBEAT_MS).unref();
    await this.publish();
  }

  private report(progress: RunProgress): void {
    this.progress = progress;
    this.onProgress?.(progress);
  }

  private async checkpoint(progress: RunProgress, { needsStore }: { needsStore: boolean }): Promise<void> {
    this.report(progress);
    this.controller.signal.throwIfAborted();
    await this.startPublishing().catch((error) => {
      // If the run went on, the progress in the store would say that steps were not taken which were.
      if (needsStore || this.hasStoredProgress || this.isInBackground) throw error;
      this.hasSkippedStore = true;
    });
    this.controller.signal.throwIfAborted();
  }

  private async publish(): Promise<void> {
    const { id, startTime, progress, hasEnded, records } = this;
    await Promise.all([records.heartbeats.set(id, true), records.progress.set(id, { startTime, progress, hasEnded })]);
    this.hasStoredProgress = true;
    // This must come after the progress is stored. See `Runs.readStatus`.
    const cancellation = await records.cancellations.get(id);
    if (cancellation) this.stop(cancelledError());
  }

  private async finish(outcome: RunOutcome): Promise<void> {
    this.outcome = outcome;
    if (!this.heartbeat) return;
    await this.storeOutcome(outcome).catch(() => {});
    clearInterval(this.heartbeat);

    // The report on a lost script or plan says what it did not send. That is no longer true once its plan is confirmed.
    this.hasEnded = true;
    if (this.isInBackground || this.progress.writes) await this.publish().catch(() => {});
  }

  private storeOutcome(outcome: RunOutcome): Promise<void> {
    const wasCancelled = this.controller.signal.reason?.code === 'cancelled';
    return this.records.outcomes.set(this.id, { state: 'finished', startTime: this.startTime, outcome, wasCancelled });
  }
}

function tooLongError(): ScoutError {
  return new ScoutError('timeout', `The work was stopped after ${MAX_RUN_MINUTES} minutes.`, 'Split the task.');
}
