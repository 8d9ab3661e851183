import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { getErrorCode } from '../../base/errors.js';
import { limitError, SCRIPT_LIMITS } from '../limits.js';
import type { CallAnswer, FromWorker, ScriptCall, ScriptEnding, ToWorker } from './messages.js';

const WATCHDOG_INTERVAL_MS = 250;
/** The worker stops a script itself, and then knows its line. The watchdog is for built-ins that it cannot interrupt. */
const WATCHDOG_GRACE_MS = 1500;
const IDLE_WORKER_MS = 60_000;
/** Node's stack must be far bigger than QuickJS's own, so that QuickJS notices a deep recursion first. */
const WORKER_LIMITS = { stackSizeMb: 32, maxOldGenerationSizeMb: 1024 };

export interface SandboxOptions {
  placeholderPrefix: string;
  /** Aborting ends the script at once. `runInSandbox` then rejects with the signal's reason. */
  signal: AbortSignal;
  /** It must not reject. A failed call is an answer too. */
  onCall: (call: ScriptCall) => Promise<CallAnswer>;
}

export interface SandboxResult {
  ending: ScriptEnding;
  logs: string[];
}

/** Starting a worker takes about 100 ms, so one is kept for the next script. */
let idle: { worker: Worker; timer: NodeJS.Timeout } | undefined;

/** Runs a script in QuickJS on a worker thread, so that it can neither block this thread nor reach anything of it. */
export function runInSandbox(
  code: string,
  { placeholderPrefix, signal, onCall }: SandboxOptions,
): Promise<SandboxResult> {
  signal.throwIfAborted();
  const worker = takeWorker();
  const post = (message: ToWorker) => worker.postMessage(message);

  return new Promise((resolve, reject) => {
    let hasEnded = false;
    let lastTurn = Promise.resolve();
    const end = (isReusable: boolean) => {
      hasEnded = true;
      clearInterval(watchdog);
      signal.removeEventListener('abort', onAbort);
      worker.off('message', onMessage).off('error', onError);
      releaseWorker(worker, isReusable);
    };
    const kill = (error: unknown) => {
      end(false);
      reject(error);
    };

    const onAbort = () => kill(signal.reason);
    const onError = (error: Error) =>
      kill(getErrorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? limitError('memoryBytes').withCause(error) : error);
    const onMessage = async (message: FromWorker) => {
      if (message.type === 'end') {
        end(message.isReusable);
        resolve({ ending: message.ending, logs: message.logs });
        return;
      }
      // Checking a call takes time on this thread. With one call in each turn of the event loop, thousands of calls at
      // once do not hold up other callers.
      lastTurn = lastTurn.then(() => setImmediate());
      await lastTurn;
      if (hasEnded) return;

      const answer = await onCall(message.call);
      // The worker may already be running another caller's script.
      if (!hasEnded) post({ type: 'answer', id: message.call.id, answer });
    };

    const activeMsBefore = getActiveMs(worker);
    const watchdog = setInterval(() => {
      const activeMs = getActiveMs(worker) - activeMsBefore;
      if (activeMs > SCRIPT_LIMITS.computeSeconds * 1000 + WATCHDOG_GRACE_MS) kill(limitError('computeSeconds'));
    }, WATCHDOG_INTERVAL_MS);

    signal.addEventListener('abort', onAbort);
    worker.on('message', onMessage).on('error', onError);
    post({ type: 'start', code, placeholderPrefix });
  });
}

/** How long a worker has been busy in all. It can be read even while the worker is blocked. */
function getActiveMs(worker: Worker): number {
  return worker.performance.eventLoopUtilization().active;
}

function takeWorker(): Worker {
  if (!idle) return startWorker();
  const { worker, timer } = idle;
  idle = undefined;
  clearTimeout(timer);
  worker.ref();
  return worker;
}

function startWorker(): Worker {
  const worker = new Worker(new URL('./script-worker.js', import.meta.url), {
    // The worker needs none of the process's secrets or flags. Its stdout is not ours, which may carry the protocol.
    env: {},
    execArgv: [],
    stdout: true,
    resourceLimits: WORKER_LIMITS,
  });
  const forget = () => {
    if (idle?.worker === worker) idle = undefined;
  };
  return worker.on('error', forget).on('exit', forget);
}

function releaseWorker(worker: Worker, isReusable: boolean): void {
  if (!isReusable || idle) {
    void worker.terminate();
    return;
  }
  worker.unref();
  const timer = setTimeout(() => {
    if (idle?.worker === worker) idle = undefined;
    void worker.terminate();
  }, IDLE_WORKER_MS).unref();
  idle = { worker, timer };
}
