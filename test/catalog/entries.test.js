import { describe, expect, test } from 'vitest';
import { formatRoute, readEntries } from '../../src/catalog/entries.js';
import { Spec } from '../../src/spec/spec.js';
import { specOf } from '../support/specs.js';

function readPaths(paths, { trustsExemptions = false, warn = () => {} } = {}) {
  return readEntries(new Spec({ paths }), trustsExemptions, warn);
}

function getIdsByRoute(operations) {
  return Object.fromEntries(readPaths(specOf(operations).paths).map((entry) => [formatRoute(entry), entry.id]));
}

test('only the methods of a path item are operations', () => {
  const entries = readPaths({
    '/pets': { summary: 'Pets', parameters: [], get: {}, query: {}, additionalOperations: { COPY: {}, 'A B': {} } },
    'x-internal': { get: {} },
  });
  expect(entries.map(formatRoute).sort()).toEqual(['COPY /pets', 'GET /pets', 'QUERY /pets']);
});

test('a path with a broken reference is left out with a warning', () => {
  const warnings = [];
  expect(readPaths({ '/pets': { $ref: '#/missing' } }, { warn: (message) => warnings.push(message) })).toEqual([]);
  expect(warnings).toEqual([expect.stringContaining('/pets is left out')]);
});

test.each([
  [{ summary: 'List **pets**', description: 'All of them.' }, 'List pets'],
  [{ description: 'All of them.' }, 'All of them.'],
  [{ summary: 'List pets', 'x-mcp-description': 'Our own words.' }, 'Our own words.'],
  [{}, 'From the path'],
])('the summary of %j is %j', (operation, summary) => {
  expect(readPaths({ '/pets': { summary: 'From the path', get: operation } })[0].summary).toBe(summary);
});

test.each([
  { method: 'get', mutating: false },
  { method: 'query', mutating: false },
  { method: 'post', mutating: true },
  { method: 'get', onOperation: true, mutating: true },
  { method: 'get', onPath: 'yes', mutating: true },
  { method: 'post', onOperation: false, mutating: true },
  { method: 'get', onPath: true, onOperation: false, mutating: true },
  { method: 'get', onPath: true, onOperation: 'no', mutating: true },
  { method: 'get', onPath: true, onOperation: 0, trustsExemptions: true, mutating: true },
  { method: 'get', onPath: true, onOperation: false, trustsExemptions: true, mutating: false },
  { method: 'post', onOperation: false, trustsExemptions: true, mutating: false },
  { method: 'post', onPath: false, trustsExemptions: true, mutating: true },
])('x-mcp-confirm: %j', ({ method, onOperation, onPath, trustsExemptions, mutating }) => {
  const pathItem = { 'x-mcp-confirm': onPath, [method]: { 'x-mcp-confirm': onOperation } };
  expect(readPaths({ '/pets': pathItem }, { trustsExemptions })[0].mutating).toBe(mutating);
});

test.each([
  [true, true],
  ['Yes', true],
  ['on', true],
  [1, true],
  [false, undefined],
  ['no', undefined],
])('x-mcp-hidden: %j', (value, hidden) => {
  const entries = readPaths({ '/a': { get: { 'x-mcp-hidden': value } }, '/b': { 'x-mcp-hidden': value, get: {} } });
  expect(entries.map((entry) => entry.hidden)).toEqual([hidden, hidden]);
});

describe('ids', () => {
  test('an operation without an id is named after its route', () => {
    expect(getIdsByRoute({ 'GET /pets/{pet-id}/größe': {} })).toEqual({
      'GET /pets/{pet-id}/größe': 'get_pets_pet_id_größe',
    });
  });

  test.each([
    ['a read', ['GET /longer', { operationId: 'get_a' }], ['POST /b', { operationId: 'get_a' }]],
    ['the shorter path', ['GET /z', { operationId: 'get_a' }], ['GET /longer', { operationId: 'get_a' }]],
    ['the operation that the spec named', ['POST /longer', { operationId: 'get_a' }], ['GET /a', {}]],
  ])('%s keeps a shared id, in either order', (_name, keeper, other) => {
    const ids = getIdsByRoute(Object.fromEntries([other, keeper]));
    expect(ids).toEqual({ [keeper[0]]: 'get_a', [other[0]]: expect.stringMatching(/^get_a_[\da-f]{6}$/) });
    expect(getIdsByRoute(Object.fromEntries([keeper, other]))).toEqual(ids);
  });
});
