import { expect, test } from 'vitest';
import { Catalog } from '../../src/catalog/catalog.js';
import { readEntries } from '../../src/catalog/entries.js';
import { exportOpenApi } from '../../src/export/openapi.js';
import { Spec } from '../../src/spec/spec.js';
import { param, specOf } from '../support/specs.js';

/** Exports a document in which the operation `hidden` is hidden. */
function exportSpec(document, serverSettings = {}) {
  const spec = new Spec(document);
  const source = { spec, entries: readEntries(spec, false, () => {}) };
  const catalog = new Catalog(undefined, source, (entry) => entry.id === 'hidden');
  return exportOpenApi(catalog, { variables: {}, ...serverSettings });
}

test.each([
  ['3.0.3', '3.0.3'],
  ['3.1', '3.1.0'],
  [3, '3.0.0'],
])('the version %j is written as %s', (openapi, expected) => {
  expect(exportSpec(specOf({}, { openapi })).openapi).toBe(expected);
});

test('a path keeps its shared fields and its visible operations', () => {
  const parameters = [param('limit', 'query')];
  const visible = { parameters, get: { operationId: 'list' }, additionalOperations: { COPY: { operationId: 'copy' } } };
  const paths = { '/a': { ...visible, delete: { operationId: 'hidden' } } };

  expect(exportSpec(specOf({}, { openapi: '3.2.0', paths })).paths).toEqual({ '/a': visible });
});

test('the tags of hidden operations are left out, and the parent of a used tag stays', () => {
  const operations = { 'GET /a': { tags: ['cats'] }, 'GET /b': { operationId: 'hidden', tags: ['admin'] } };
  const tags = [{ name: 'pets' }, { name: 'admin' }, { name: 'cats', parent: 'pets' }];

  expect(exportSpec(specOf(operations, { tags })).tags).toEqual([{ name: 'pets' }, { name: 'cats', parent: 'pets' }]);
});

test('webhooks stay only if nothing is hidden', () => {
  const webhooks = { created: { post: {} } };

  expect(exportSpec(specOf({ 'GET /a': {} }, { webhooks })).webhooks).toEqual(webhooks);
  expect(exportSpec(specOf({ 'GET /a': { operationId: 'hidden' } }, { webhooks })).webhooks).toBeUndefined();
});

test('server variables get their new defaults, and a base URL replaces all servers', () => {
  const createServers = (env) => [{ url: 'https://{env}.example.com', variables: { env: { default: env } } }];
  const document = specOf({ 'GET /a': { servers: createServers('prod') } }, { servers: createServers('prod') });

  const withVariables = exportSpec(document, { variables: { env: 'staging', region: 'eu' } });
  expect(withVariables.servers).toEqual(createServers('staging'));
  expect(withVariables.paths['/a'].get.servers).toEqual(createServers('staging'));

  const withBaseUrl = exportSpec(document, { baseUrl: new URL('http://localhost:8080/v1/?key=secret') });
  expect(withBaseUrl.servers).toEqual([{ url: 'http://localhost:8080/v1' }]);
  expect(withBaseUrl.paths['/a'].get).not.toHaveProperty('servers');
});
