import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import pLimit, { type LimitFunction } from 'p-limit';
import { cancelledError, type Failure, getErrorCode, ScoutError } from '../base/errors.js';
import { findJsonTexts, type JsonText, reviveJsonTexts } from './json-text.js';
import { pauseBetweenCopies } from './pause.js';
import type { Task, TaskOwner } from './tasks.js';

const MAX_WORKERS = 4;
const IDLE_WORKER_MS = 30_000;
/** What arrived just before the deadline, such as the first pages of a list, is still worth this much time. */
const DEADLINE_GRACE_MS = 5000;
/** A program that bundles the library has no file for the worker, and Node's permission model may forbid threads. */
const NO_WORKER_CODES = ['MODULE_NOT_FOUND', 'ERR_MODULE_NOT_FOUND', 'ERR_ACCESS_DENIED'];

export interface TaskRequest {
  name: string;
  input: unknown;
  jsonTexts: JsonText[];
}

export type TaskAnswer = { output: unknown; jsonTexts: JsonText[] } | { failure: Failure };

const queueForWorker = pLimit(MAX_WORKERS);
/** A caller has one task at a time in the common queue. So it takes only one worker, and callers take turns. */
const callerQueues = new Map<string, { queue: LimitFunction; taskCount: number }>();
const idleWorkers: { worker: Worker; timer: NodeJS.Timeout }[] = [];
let canStartWorkers = true;

/** Runs a task on a worker thread. If the task is stopped, its worker is ended. */
export async function runInWorker<Input, Output>(
  task: Task<Input, Output>,
  input: Input,
  owner: TaskOwner,
): Promise<Output> {
  const { signal, release } = watchLimits(owner);
  try {
    signal.throwIfAborted();
    return await new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      takeTurn(owner.callerId, () => runNow(task, input, signal)).then(resolve, reject);
    });
  } finally {
    release();
  }
}

/** The signal's reason is the error for the caller. */
function watchLimits({ deadline, signal: cancelSignal }: TaskOwner): { signal: AbortSignal; release: () => void } {
  const controller = new AbortController();
  const source = deadline?.signal ?? cancelSignal;
  let timer: NodeJS.Timeout | undefined;

  const onAbort = () => {
    if (!deadline || deadline.isCancelled) controller.abort(cancelledError());
    else timer = setTimeout(() => controller.abort(tooSlowError(deadline.seconds)), DEADLINE_GRACE_MS);
  };
  if (source?.aborted) onAbort();
  source?.addEventListener('abort', onAbort);

  const release = () => {
    clearTimeout(timer);
    source?.removeEventListener('abort', onAbort);
  };
  return { signal: controller.signal, release };
}

async function takeTurn<Output>(callerId: string, work: () => Promise<Output>): Promise<Output> {
  const own = callerQueues.get(callerId) ?? { queue: pLimit(1), taskCount: 0 };
  callerQueues.set(callerId, own);
  own.taskCount++;
  try {
    return await own.queue(() => queueForWorker(work));
  } finally {
    if (--own.taskCount === 0) callerQueues.delete(callerId);
  }
}

async function runNow<Input, Output>(task: Task<Input, Output>, input: Input, signal: AbortSignal): Promise<Output> {
  const jsonTexts = findJsonTexts(input);
  await pauseBetweenCopies(countBytes(jsonTexts));
  signal.throwIfAborted();
  if (!canStartWorkers) return task.run(input);

  let answer: TaskAnswer;
  try {
    answer = await askWorker({ name: task.name, input, jsonTexts }, signal);
  } catch (error) {
    const code = getErrorCode(error) ?? '';
    if (code === 'ERR_WORKER_OUT_OF_MEMORY') throw outOfMemoryError().withCause(error);
    if (!NO_WORKER_CODES.includes(code)) throw error;
    canStartWorkers = false;
    return task.run(input);
  }

  if ('failure' in answer) {
    const { code, message, hint, details } = answer.failure;
    throw new ScoutError(code, message, hint, details);
  }
  reviveJsonTexts(answer.jsonTexts);
  await pauseBetweenCopies(countBytes(answer.jsonTexts));
  return answer.output as Output;
}

function countBytes(jsonTexts: JsonText[]): number {
  return jsonTexts.reduce((sum, { byteLength }) => sum + byteLength, 0);
}

async function askWorker(request: TaskRequest, signal: AbortSignal): Promise<TaskAnswer> {
  const worker = takeWorker();
  try {
    worker.postMessage(request);
    const [answer] = await once(worker, 'message', { signal });
    keepIdle(worker);
    return answer;
  } catch (error) {
    // The turn lasts until the thread has ended, so that cancelled calls cannot pile up threads.
    await worker.terminate();
    throw error;
  }
}

function takeWorker(): Worker {
  const idle = idleWorkers.pop();
  if (idle) {
    clearTimeout(idle.timer);
    idle.worker.ref();
    return idle.worker;
  }

  // The build makes this file from src/engine/reply-worker.ts. The worker needs none of the process's secrets or flags.
  const worker = new Worker(new URL('./reply-worker.js', import.meta.url), { env: {}, execArgv: [] });
  return worker.on('error', () => forget(worker));
}

/** An idle worker does not keep the process alive. It is ended after a while, which gives its memory back. */
function keepIdle(worker: Worker): void {
  const timer = setTimeout(() => {
    forget(worker);
    void worker.terminate();
  }, IDLE_WORKER_MS);
  timer.unref();
  worker.unref();
  idleWorkers.push({ worker, timer });
}

function forget(worker: Worker): void {
  const index = idleWorkers.findIndex((idle) => idle.worker === worker);
  if (index >= 0) idleWorkers.splice(index, 1);
}

function tooSlowError(seconds: number): ScoutError {
  return new ScoutError(
    'timeout',
    `The API answered, but its reply could not be processed within ${seconds} s.`,
    'Ask for less data at once, or use a simpler select.',
  );
}

function outOfMemoryError(): ScoutError {
  return new ScoutError(
    'too_large',
    'The API answered, but there is not enough memory to process its reply.',
    'Ask for less data at once, or use a simpler select. If this was a write, do not send it again.',
  );
}
