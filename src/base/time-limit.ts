import { type Context, createContext, Script } from 'node:vm';
import { getErrorCode } from './errors.js';

export class TimeLimitError extends Error {}

let sandbox: { context: Context; script: Script } | undefined;

/** Runs synchronous work that outsiders can make endless, such as a regular expression. Only `vm` can interrupt it. */
export function runWithTimeLimit<Result>(milliseconds: number, work: () => Result): Result {
  sandbox ??= { context: createContext({}), script: new Script('work()') };
  sandbox.context.work = work;
  try {
    return sandbox.script.runInContext(sandbox.context, { timeout: milliseconds });
  } catch (error) {
    const timedOut = (getErrorCode(error) ?? Object(error).code) === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    throw timedOut ? new TimeLimitError(`it ran for more than ${milliseconds} ms`) : error;
  } finally {
    sandbox.context.work = undefined;
  }
}
