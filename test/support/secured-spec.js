import { specOf } from './specs.js';

const securitySchemes = {
  bearer: { type: 'http', scheme: 'bearer' },
  basic: { type: 'http', scheme: 'basic' },
  headerKey: { type: 'apiKey', in: 'header', name: 'X-Key' },
  queryKey: { type: 'apiKey', in: 'query', name: 'key' },
  cookieKey: { type: 'apiKey', in: 'cookie', name: 'session' },
};

/** A spec with the one operation `op`, which has this security requirement. */
export const secured = (security, operation, more) =>
  specOf({ 'GET /a': { operationId: 'op', security, ...operation } }, { components: { securitySchemes }, ...more });
