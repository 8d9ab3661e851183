import { scoutOn } from './library.js';
import { specOf } from './specs.js';

/** The request that the API receives when an operation is called with these arguments. */
export async function sent(route, operation, args, options) {
  const { api, send } = await scoutOn(specOf({ [route]: { operationId: 'op', ...operation } }), undefined, options);
  await send({ operation: 'op', ...args });
  return api.requests[0];
}
