import { expect, test } from 'vitest';
import { findExactMatches } from '../../src/search/exact-matches.js';
import { createCatalog } from './create-catalog.js';

const catalog = createCatalog({
  'DELETE /pets/{id}': { operationId: 'deletePet' },
  'GET /pets/{id}': { operationId: 'getPet' },
  'GET /pets/{id}/photos': { operationId: 'listPhotos' },
  'GET /files/{path}': { operationId: 'getFile' },
  'GET /{page}': { operationId: 'getPage' },
});

test.each([
  ['an id', ' getPet ', ['getPet']],
  ['a route', 'delete /pets/{id}', ['deletePet']],
  ['a path with values, with GET first', '/pets/7', ['getPet', 'deletePet']],
  ['a method and a quoted URL', 'delete "https://example.com/pets/7"', ['deletePet', 'getPet']],
  ['a path with a query string', '/pets/7/photos?next=/a/b', ['listPhotos']],
  ['a URL with a base path', 'https://example.com/api/v3/pets/7/photos', ['listPhotos']],
  ['a last value that has slashes', '/files/docs/guide/intro.md', ['getFile']],
])('finds operations by %s', (_title, query, ids) => {
  expect(findExactMatches(catalog, query).map(({ id }) => id)).toEqual(ids);
});

test.each([
  ['ordinary words', 'get pet'],
  ['a path that matches only variables', '/unknown'],
  ['a base path of more than four segments', '/a/b/c/d/e/pets/7'],
  ['an invalid URL', 'https://[/pets/7'],
])('finds nothing for %s', (_title, query) => {
  expect(findExactMatches(catalog, query)).toEqual([]);
});
