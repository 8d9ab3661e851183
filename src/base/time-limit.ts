import { type Context, createContext, Script } from 'node:vm';
import { codeOf } from './errors.js';

export class TookTooLong extends Error {}

let sandbox: { context: Context; script: Script } | undefined;

/** Runs synchronous work that outsiders can make endless, such as a regular expression. Only `vm` can interrupt it. */
export function withinTime<Result>(milliseconds: number, work: () => Result): Result {
  sandbox ??= { context: createContext({}), script: new Script('work()') };
  sandbox.context.work = work;
  try {
    return sandbox.script.runInContext(sandbox.context, { timeout: milliseconds });
  } catch (error) {
    const timedOut = (codeOf(error) ?? Object(error).code) === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    throw timedOut ? new TookTooLong(`it ran for more than ${milliseconds} ms`) : error;
  } finally {
    sandbox.context.work = undefined;
  }
}
