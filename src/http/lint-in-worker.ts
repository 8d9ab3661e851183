import type { ServerResponse } from 'node:http';
import { Worker } from 'node:worker_threads';
import { type Failure, getErrorCode } from '../base/errors.js';
import type { LinterOptions, LintResult } from '../lint/types.js';
import { HttpError } from './http-error.js';
import { clientDisconnectedError } from './lint-queue.js';

const MAX_HEAP_MEGABYTES = 1024;

/**
 * Lints one spec in a new worker thread, which is stopped if the client disconnects. A worker can be stopped, its memory can be
 * limited, and everything that Spectral caches is freed with it.
 */
export function lintInWorker(
  specText: string,
  options: LinterOptions,
  timeoutSeconds: number,
  response: ServerResponse,
): Promise<LintResult | { error: Failure }> {
  return new Promise((resolve, reject) => {
    // The build makes this file from src/lint/worker.ts.
    const worker = new Worker(new URL('./lint-worker.js', import.meta.url), {
      workerData: { bytes: Buffer.from(specText), options },
      resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MEGABYTES },
    });

    const timer = setTimeout(() => reject(limitExceededError(`${timeoutSeconds} s`)), timeoutSeconds * 1000);
    response.once('close', () => {
      clearTimeout(timer);
      // If there was a result or an error before, this rejection does nothing.
      worker.terminate().finally(() => reject(clientDisconnectedError()));
    });

    worker.once('message', resolve);
    worker.once('error', (error) => {
      const isOutOfMemory = getErrorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY';
      reject(isOutOfMemory ? limitExceededError(`${MAX_HEAP_MEGABYTES} MB`, error) : error);
    });
  });
}

function limitExceededError(limit: string, cause?: unknown): HttpError {
  return new HttpError(422, `Linting this spec takes more than ${limit}. Use the lint command for it.`, { cause });
}
