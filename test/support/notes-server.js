import { startApi } from './api.js';
import { overStdio } from './clients.js';
import { fileWith } from './files.js';
import { NOTES } from './specs.js';

export async function serving(flags, options) {
  const api = await startApi();
  return { api, ...(await overStdio([fileWith(NOTES), '--base-url', api.url, ...flags], options)) };
}
