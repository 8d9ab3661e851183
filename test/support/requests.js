import { scoutOn } from './library.js';
import { specOf } from './specs.js';

export async function sent(route, operation, args, options) {
  const { api, send } = await scoutOn(specOf({ [route]: { operationId: 'op', ...operation } }), undefined, options);
  await send({ operation: 'op', ...args });
  return api.requests[0];
}
