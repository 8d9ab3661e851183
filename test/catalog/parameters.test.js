import { expect, test } from 'vitest';
import { readParameter, readParameters } from '../../src/catalog/parameters.js';
import { param } from '../support/specs.js';

// The defaults are those of the Parameter Object.
test.each([
  [{ in: 'query' }, { style: 'form', explode: true, required: false }],
  [{ in: 'cookie' }, { style: 'form', explode: true }],
  [{ in: 'header' }, { style: 'simple', explode: false }],
  [{ in: 'path' }, { style: 'simple', explode: false, required: true, multiSegment: false }],
  [{ in: 'query', style: 'pipeDelimited' }, { explode: false }],
  [{ in: 'cookie', style: 'cookie' }, { explode: true }],
  [{ in: 'query', explode: false }, { explode: false }],
  [{ in: 'path', 'x-multi-segment': true }, { multiSegment: true }],
  [{ in: 'path', name: 'key+' }, { multiSegment: true }],
  [{ in: 'query', content: { 'application/json': {} } }, { mediaType: 'application/json' }],
])('%j is read as %j', (node, expected) => {
  expect(readParameter({ name: 'id', ...node })).toMatchObject(expected);
});

test.each([{ in: 'query' }, { name: '', in: 'query' }, { name: 'id', in: 'body' }])('%j is no parameter', (node) => {
  expect(readParameter(node)).toBeUndefined();
});

test.each([
  ['a name in the path need not be declared', '/a/{id}{?q,tags*}', [], ['id', 'q', 'tags']],
  ['a path parameter that is not in the path is dropped', '/a', [param('id', 'path')], []],
  ['a name in two locations gets a prefix', '/a/{id}', [param('id', 'query')], ['path.id', 'query.id']],
  ['header names ignore case', '/a', [param('x-a', 'header'), param('X-A', 'header')], ['X-A']],
  ['query names do not ignore case', '/a', [param('a', 'query'), param('A', 'query')], ['a', 'A']],
  ['reserved headers are dropped', '/a', [param('Authorization', 'header'), param('Host', 'header')], []],
  ['a reserved name is allowed outside headers', '/a', [param('host', 'query')], ['host']],
])('%s', (_name, path, declared, keys) => {
  expect(readParameters(declared, path).map(({ key }) => key)).toEqual(keys);
});
