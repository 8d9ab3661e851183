import { describe, expect, test } from 'vitest';
import { readEntries } from '../../src/catalog/entries.js';
import { readOperation } from '../../src/catalog/operation.js';
import { Spec } from '../../src/spec/spec.js';
import { body, object, param, string } from '../support/specs.js';

function read(pathItem, root = {}) {
  const spec = new Spec({ ...root, paths: { '/pets': pathItem } });
  const [entry] = readEntries(spec, false, () => {});
  return readOperation(spec, entry);
}

const createContent = (...types) => ({ content: Object.fromEntries(types.map((type) => [type, {}])) });

test('a parameter of the operation replaces that of the path item', () => {
  const { parameters } = read({
    parameters: [param('limit', 'query'), param('page', 'query')],
    get: { parameters: [param('limit', 'query', string, { required: true })] },
  });
  expect(parameters).toMatchObject([
    { name: 'limit', required: true },
    { name: 'page', required: false },
  ]);
});

test('a broken reference is a problem, and a broken body is taken as JSON', () => {
  const operation = read({ post: { parameters: [{ $ref: '#/a' }], requestBody: { $ref: '#/b' } } });
  expect(operation.problems).toEqual([expect.stringContaining('#/a'), expect.stringContaining('#/b')]);
  expect(operation.body.media[0].type).toBe('application/json');
});

describe('the request body', () => {
  test.each([
    [['application/xml', 'application/vnd.api+json', 'application/json'], 'application/json'],
    [['multipart/form-data', 'application/x-www-form-urlencoded'], 'application/x-www-form-urlencoded'],
    [['application/json-patch+json', 'application/merge-patch+json'], 'application/merge-patch+json'],
    [
      ['application/merge-patch+json', 'application/strategic-merge-patch+json'],
      'application/strategic-merge-patch+json',
    ],
    [['image/*', 'image/png'], 'image/png'],
  ])('of %j, %s is preferred', (types, preferred) => {
    expect(read({ post: { requestBody: createContent(...types) } }).body.media[0].type).toBe(preferred);
  });

  test.each([
    { method: 'get', required: true, hasBody: false },
    { method: 'post', required: false, hasBody: false },
    { method: 'post', required: true, hasBody: true },
  ])('without any fields: %j', ({ method, required, hasBody }) => {
    const { requestBody } = body('application/json', object({}, { additionalProperties: false }));
    expect(read({ [method]: { requestBody: { ...requestBody, required } } }).body !== undefined).toBe(hasBody);
  });
});

test.each([
  [{ 200: {}, 201: createContent('text/csv'), default: createContent('text/html') }, ['text/csv']],
  [{ 404: createContent('text/csv'), default: createContent('text/html') }, ['text/html']],
  [{ 204: {}, default: createContent('text/html') }, []],
])('the success response of %j has the types %j', (responses, types) => {
  expect(read({ get: { responses } }).success.media.map(({ type }) => type)).toEqual(types);
});

test.each([
  { atRoot: [{ key: [] }], own: undefined, expected: [{ key: [] }] },
  { atRoot: [{ key: [] }], own: [], expected: [] },
  { atRoot: [], own: undefined, expected: undefined },
])('security: %j', ({ atRoot, own, expected }) => {
  expect(read({ get: { security: own } }, { security: atRoot }).security).toEqual(expected);
});

test('the nearest servers that are not empty apply', () => {
  const root = { servers: [{ url: '/root' }] };
  expect(read({ servers: [{ url: '/path' }], get: { servers: [{ url: '/own' }] } }, root).servers[0].url).toBe('/own');
  expect(read({ servers: [{ url: '/path' }], get: { servers: [] } }, root).servers[0].url).toBe('/path');
  expect(read({ get: {} }, root).servers[0].url).toBe('/root');
});
