import { type Context, createContext, Script } from 'node:vm';
import { getOwn } from './json.js';

export class TimeLimitError extends Error {}

/** Created at the first use and then kept, because creating a context is slow. */
let runner: { context: Context; script: Script } | undefined;

/**
 * Runs synchronous work that untrusted input could make endless, such as matching a regular expression from a spec.
 * Only `node:vm` can interrupt such work. It gives no isolation here: `work` runs with its usual access.
 */
export function runWithTimeLimit<Result>(milliseconds: number, work: () => Result): Result {
  runner ??= { context: createContext({}), script: new Script('work()') };
  const { context, script } = runner;

  context.work = work;
  try {
    return script.runInContext(context, { timeout: milliseconds });
  } catch (error) {
    // The error may come from the other context, where it is not an instance of this context's Error.
    const timedOut = getOwn(error, 'code') === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    if (timedOut) throw new TimeLimitError(`it ran for more than ${milliseconds} ms`, { cause: error });
    throw error;
  } finally {
    context.work = undefined;
  }
}
