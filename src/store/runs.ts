import { setTimeout as sleep } from 'node:timers/promises';
import { cancelledError, ScoutError } from '../base/errors.js';
import { createRandomId, sha256 } from '../base/hash.js';
import {
  ActiveRun,
  MAX_RUN_MINUTES,
  type RunControl,
  type RunProgress,
  type RunRecords,
  type RunStatus,
} from './active-run.js';
import { Records } from './records.js';
import type { Stores } from './store.js';

// A run is a script, a plan or a confirmed call. It stays on the replica that started it, and publishes its state in the
// stores, so that any replica can report on it or cancel it. A script or a plan may outlast its tool call.

export const RUN_LIFETIME_SECONDS = (MAX_RUN_MINUTES + 30) * 60;
export const RUN_POLL_MS = 500;
/** A run whose replica has been silent for this long counts as lost. */
const ALIVE_SECONDS = 8;
const START_POLL_MS = 50;
const ID_PREFIX = 'run';

export interface WaitOptions {
  waitSeconds: number;
  signal?: AbortSignal;
  onProgress?: (progress: RunProgress) => void;
}

/** The runs of this process, by caller and id. They are found here even while Redis is down. */
const activeRuns = new Map<string, ActiveRun>();

export function isRunId(handle: string): boolean {
  return handle.startsWith(`${ID_PREFIX}_`);
}

/** The id of the run that a confirmation starts. A repeated confirmation finds its run by this. */
export function deriveRunId(token: string, kind: 'call' | 'plan'): string {
  return `${ID_PREFIX}_${Buffer.from(sha256(`${kind} ${token}`), 'hex').toString('base64url', 0, 16)}`;
}

/** For a shutdown. Each plan finishes the write that it is sending, and stores its report. */
export function stopBackgroundRuns(): Promise<void> {
  return stopRuns([...activeRuns.values()].filter(({ isInBackground }) => isInBackground));
}

/** Also stops the runs whose calls are still open. It is for a server whose only client has gone. */
export function stopAllRuns(): Promise<void> {
  return stopRuns([...activeRuns.values()]);
}

async function stopRuns(runs: ActiveRun[]): Promise<void> {
  for (const run of runs) run.stop(new ScoutError('not_sent', 'The server shut down before the work was finished.'));
  await Promise.allSettled(runs.map(({ finished }) => finished));
}

/** One caller's runs. */
export class Runs {
  private readonly records: RunRecords;

  constructor(
    stores: Stores,
    private readonly callerId: string,
  ) {
    // Outcomes may fall back to a replica's own memory. The other records must be the same for every replica.
    this.records = {
      outcomes: new Records(stores.outcomes, 'outcome', callerId, RUN_LIFETIME_SECONDS),
      progress: new Records(stores.confirmations, 'progress', callerId, RUN_LIFETIME_SECONDS),
      heartbeats: new Records(stores.confirmations, 'alive', callerId, ALIVE_SECONDS),
      cancellations: new Records(stores.confirmations, 'cancel', callerId, RUN_LIFETIME_SECONDS),
    };
  }

  /** Does the work to its end, and keeps its outcome. */
  perform<Result extends object>(id: string, work: (control: RunControl) => Promise<Result>): Promise<Result> {
    return this.track(id, new ActiveRun(id, this.records), work);
  }

  /** Starts the work and waits for it. If it takes longer, it goes on in the background under the returned id. */
  async start<Result extends object>(
    work: (control: RunControl) => Promise<Result>,
    { waitSeconds, signal, onProgress }: WaitOptions,
    id = createRandomId(ID_PREFIX),
  ): Promise<{ result: Result } | { id: string; progress: RunProgress }> {
    const run = new ActiveRun(id, this.records);
    const cancel = () => run.stop(cancelledError());
    if (signal?.aborted) cancel();
    signal?.addEventListener('abort', cancel);
    run.onProgress = onProgress;

    const finished = this.track(id, run, work);
    try {
      const result = await waitFor(finished, Math.min(waitSeconds, RUN_LIFETIME_SECONDS) * 1000);
      if (result) return { result };
      if (run.hasSkippedStore) return { result: await finished };

      run.isInBackground = true;
      await run.startPublishing().catch(() => {});
      return { id, progress: run.progress };
    } finally {
      // The caller's connection may now close, and that must not cancel the work.
      signal?.removeEventListener('abort', cancel);
      run.onProgress = undefined;
    }
  }

  /**
   * Waits until a run has ended or the time is over. Cancelling the wait does not cancel the run.
   * `dueTime` says when another call was about to start the run. It then gets some time to appear.
   */
  async wait(
    id: string,
    { waitSeconds, signal, onProgress }: WaitOptions,
    dueTime = 0,
  ): Promise<RunStatus | undefined> {
    const endTime = performance.now() + waitSeconds * 1000;
    for (;;) {
      const status = await this.getStatus(id);
      const remainingMs = endTime - performance.now();
      const mayStillStart = !status && Date.now() < dueTime + ALIVE_SECONDS * 1000;
      if ((status?.state !== 'running' && !mayStillStart) || remainingMs <= 0) return status;
      if (signal?.aborted) throw cancelledError();

      if (status?.state === 'running') onProgress?.(status.progress);
      const pauseMs = Math.min(remainingMs, status ? RUN_POLL_MS : START_POLL_MS);
      const local = activeRuns.get(this.getKey(id));
      await (local ? waitFor(local.finished, pauseMs) : sleep(pauseMs));
    }
  }

  async getStatus(id: string): Promise<RunStatus | undefined> {
    const local = activeRuns.get(this.getKey(id));
    if (local) return { state: 'running', startTime: local.startTime, progress: local.progress };
    return this.readStatus(id).catch(throwUnreachable);
  }

  private async readStatus(id: string): Promise<RunStatus | undefined> {
    const { outcomes, progress, heartbeats, cancellations } = this.records;
    const finished = await outcomes.get(id);
    if (finished) return finished.value;

    const published = await progress.get(id);
    if (!published) return undefined;
    if (published.value.hasEnded) return (await outcomes.get(id))?.value ?? withoutOutcome(published.value.startTime);
    if (await heartbeats.get(id)) return { state: 'running', ...published.value };

    // The replica may only be stalled. It checks for a cancellation after it stores its progress and before each write.
    // So once this is stored, the progress that is read next is final.
    await cancellations.set(id, true);
    const last = (await progress.get(id)) ?? published;
    return (await outcomes.get(id))?.value ?? { state: 'lost', ...last.value };
  }

  /** Removes the progress of a run that has ended. Its outcome stays. */
  async forgetProgress(id: string): Promise<void> {
    await this.records.progress.take(id);
  }

  /** Returns false if there is no such run. */
  async cancel(id: string): Promise<boolean> {
    const local = activeRuns.get(this.getKey(id));
    local?.stop(cancelledError());
    if (local) return true;

    const status = await this.getStatus(id);
    if (status?.state === 'running') await this.records.cancellations.set(id, true);
    return status !== undefined;
  }

  private track<Result extends object>(id: string, run: ActiveRun, work: (control: RunControl) => Promise<Result>) {
    const key = this.getKey(id);
    activeRuns.set(key, run);
    return run.perform(work).finally(() => activeRuns.delete(key));
  }

  private getKey(id: string): string {
    return JSON.stringify([this.callerId, id]);
  }
}

function withoutOutcome(startTime: number): RunStatus {
  const error = {
    code: 'outcome_unknown',
    message: 'The work has ended, but its report is no longer kept.',
    hint: 'If it had writes, check with a read which were applied before you plan them again.',
  } as const;
  return { state: 'finished', startTime, outcome: { error }, wasCancelled: false };
}

function throwUnreachable(cause: unknown): never {
  throw new ScoutError(
    'confirmation_unavailable',
    'Redis is not available, so this server cannot tell how far the work has come.',
    'Do not start it again, because writes may have been applied. Repeat this call later.',
  ).withCause(cause);
}

/** Returns undefined if the time runs out first. */
async function waitFor<Result>(work: Promise<Result>, milliseconds: number): Promise<Result | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), milliseconds);
  });
  try {
    return await Promise.race([work, timeout]);
  } finally {
    clearTimeout(timer);
  }
}
