import { expect, test } from 'vitest';
import { findPathMatches, isSimplePath, selectField } from '../../../src/lint/spectral/simple-paths.js';

test.each([
  ['$', true],
  ['$.paths[*][get,put].tags', true],
  ['$..description', false],
  ['$.definitions[?(@.discriminator)]', false],
])('%s is a simple path: %s', (expression, expected) => {
  expect(isSimplePath(expression)).toBe(expected);
});

const document = { paths: { '/a': { put: 1, post: 2, get: 3 }, '/b': null }, tags: ['pets'] };

test.each([
  ['$.paths[*][get,put]', ['paths./a.put', 'paths./a.get']],
  ['$.tags[*]', ['tags.0']],
  ['$.tags[*][*]', []],
  ['$.constructor', []],
])('%s matches %j', (expression, paths) => {
  expect(findPathMatches(document, expression).map(({ path }) => path.join('.'))).toEqual(paths);
});

test.each([
  ['a.b', { a: { b: 1 } }, { path: ['info', 'a', 'b'], value: 1 }],
  ['a.b', {}, { path: ['info', 'a', 'b'], value: undefined }],
  ['a', 'text', { path: ['info'], value: 'text' }],
  ['@key', { a: 1 }, { path: ['info', 'a'], value: 'a' }],
  ['@key', {}, { path: ['info'], value: undefined }],
])('the field %s of %j', (field, value, expected) => {
  expect(selectField({ path: ['info'], value }, field)).toEqual([expected]);
});
