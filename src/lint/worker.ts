import { parentPort, workerData } from 'node:worker_threads';
import { toFailure } from '../base/errors.js';
import type { LinterOptions } from './contract.js';
import { Linter, resultOf } from './linter.js';

// Lints one posted spec and ends. As bytes, a spec has no place, and so can refer to no file or URL.
const { bytes, options }: { bytes: Uint8Array; options: LinterOptions } = workerData;
try {
  parentPort?.postMessage(resultOf(await (await Linter.create(options)).lint(bytes, options)));
} catch (error) {
  parentPort?.postMessage({ error: toFailure(error) });
}
