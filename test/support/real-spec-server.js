import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { startApi } from './api.js';
import { overStdio } from './clients.js';

export const tokensOf = (value) => countTokens(JSON.stringify(value));

export async function serving(spec, handler, options) {
  const api = await startApi(handler);
  return {
    api,
    ...(await overStdio([spec, '--base-url', api.url], { env: { OPENAPI_SCOUT_TOKEN: 'secret-token' }, ...options })),
  };
}
