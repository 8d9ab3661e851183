import { reply } from './api.js';
import { param, specOf } from './specs.js';

const PAGE_SIZE = 3;

/** The items of a list with three pages. */
export const ALL = [1, 2, 3, 4, 5, 6, 7].map((id) => ({ id }));

/** The page that begins at an offset. */
export function from(start) {
  const offset = Number(start ?? 0);
  return ALL.slice(offset, offset + PAGE_SIZE);
}

/** The marker of the page after the one at an offset, or null after the last page. */
export function next(start, toMarker = String) {
  const offset = Number(start ?? 0) + PAGE_SIZE;
  return offset < ALL.length ? toMarker(offset) : null;
}

/** A spec with the list operation `op`, which has these query parameters. */
export const listing = (parameters, more) =>
  specOf({
    'GET /a': {
      operationId: 'op',
      parameters: Object.entries(parameters).map(([name, schema]) => param(name, 'query', schema)),
    },
    ...more,
  });

/** An API handler that pages with a Link header. */
export const byLink = ({ query: { at } }) =>
  reply(200, from(at), next(at) ? { link: `</a?at=0>; rel="first", </a?at=${next(at)}&x=a,b>; rel="next"` } : {});
