import { reply } from './api.js';
import { param, specOf } from './specs.js';

export const ALL = [1, 2, 3, 4, 5, 6, 7].map((id) => ({ id }));
export const from = (start) => ALL.slice(Number(start ?? 0), Number(start ?? 0) + 3);
export const next = (start, make = String) =>
  Number(start ?? 0) + 3 < ALL.length ? make(Number(start ?? 0) + 3) : null;
export const listing = (parameters, more) =>
  specOf({
    'GET /a': {
      operationId: 'op',
      parameters: Object.entries(parameters).map(([name, schema]) => param(name, 'query', schema)),
    },
    ...more,
  });
export const byLink = ({ query: { at } }) =>
  reply(200, from(at), next(at) ? { link: `</a?at=0>; rel="first", </a?at=${next(at)}&x=a,b>; rel="next"` } : {});
