import { failureOf, scoutOn } from './library.js';

/** The library in front of a recording API. `run` gives a script's result, and `fail` gives its failure. */
export async function scriptsOn(spec, handler, options) {
  const { api, scout } = await scoutOn(spec, handler, options);
  const run = (code, callOptions) => scout.runScript({ code }, callOptions);
  const fail = (code, callOptions) => failureOf(run(code, callOptions));
  return { api, scout, run, fail };
}
