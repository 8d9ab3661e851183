import { ScoutError } from '../base/errors.js';
import { SCRIPT_LIMITS } from './limits.js';

/** The caller of each script that is running, by server. */
const runningByServer = new WeakMap<object, string[]>();

/**
 * Counts a script as running, and returns the function that ends that. It throws if too many are running already.
 * `server` is any object that stays the same while the server runs, also across a reload.
 */
export function takeScriptSlot(server: object, callerId: string): () => void {
  const running = runningByServer.get(server) ?? [];
  runningByServer.set(server, running);

  const { scriptsPerCaller, scriptsPerServer } = SCRIPT_LIMITS;
  if (running.filter((id) => id === callerId).length >= scriptsPerCaller) {
    throw busyError(`A caller can run ${scriptsPerCaller} scripts at once.`);
  }
  if (running.length >= scriptsPerServer) throw busyError(`This server can run ${scriptsPerServer} scripts at once.`);

  running.push(callerId);
  return () => running.splice(running.indexOf(callerId), 1);
}

function busyError(limit: string): ScoutError {
  return new ScoutError('rate_limited', `${limit} This one was not started.`, 'Wait for one to end, then call again.', {
    retry_after: 1,
  });
}
