import { startApi } from './api.js';
import { overStdio } from './clients.js';
import { fileWith } from './files.js';
import { NOTES } from './specs.js';

/** Serves the notes API to a client over stdio, in front of a recording API. */
export async function serving(flags, options) {
  const api = await startApi();
  return { api, ...(await overStdio([fileWith(NOTES), '--base-url', api.url, ...flags], options)) };
}
