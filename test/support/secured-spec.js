import { specOf } from './specs.js';

export const securitySchemes = {
  bearer: { type: 'http', scheme: 'bearer' },
  basic: { type: 'http', scheme: 'basic' },
  headerKey: { type: 'apiKey', in: 'header', name: 'X-Key' },
  queryKey: { type: 'apiKey', in: 'query', name: 'key' },
  cookieKey: { type: 'apiKey', in: 'cookie', name: 'session' },
};
export const secured = (security, operation, more) =>
  specOf({ 'GET /a': { operationId: 'op', security, ...operation } }, { components: { securitySchemes }, ...more });
