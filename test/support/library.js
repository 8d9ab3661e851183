import { createScout } from '../../dist/index.js';
import { startApi } from './api.js';

export { createScout };

/** The library on a spec, pointed at a recording API. `send` confirms a write as well. */
export async function scoutOn(spec, handler, options = {}) {
  const api = await startApi(handler);
  const cacheOptions = typeof spec === 'string' ? {} : { cacheDir: false };
  const scout = await createScout({ spec, baseUrl: api.url, ...cacheOptions, ...options });
  return { api, scout, send: (args, call) => send(scout, args, call) };
}

/** Invokes an operation, and confirms it if it is a write. */
export async function send(scout, args, call) {
  const result = await scout.invoke(args, call);
  return result.confirmation ? scout.confirm({ ...args, token: result.confirmation.token }, call) : result;
}

/** The failure of some work, as the tools would report it. */
export async function failureOf(work) {
  try {
    const result = await (typeof work === 'function' ? work() : work);
    return { code: 'no failure', message: JSON.stringify(result) };
  } catch (error) {
    if (!error.toJSON) throw error;
    return error.toJSON();
  }
}
