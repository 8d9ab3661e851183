import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { startApi } from './api.js';
import { overStdio } from './clients.js';

/** The number of tokens in a value as JSON. */
export const tokensOf = (value) => countTokens(JSON.stringify(value));

/** Serves a real spec over stdio. Its calls go to a recording API, never to the host that the spec names. */
export async function serving(spec, handler, options) {
  const api = await startApi(handler);
  return {
    api,
    ...(await overStdio([spec, '--base-url', api.url], { env: { OPENAPI_SCOUT_TOKEN: 'secret-token' }, ...options })),
  };
}
