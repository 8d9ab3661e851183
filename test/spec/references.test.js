import { expect, test } from 'vitest';
import { findExternalReferenceObjects, findReferenceTargets } from '../../src/spec/references.js';

const ref = { $ref: '#/a' };
const nest = (levels) => JSON.parse(`${'['.repeat(levels)}${']'.repeat(levels)}`);

test.each([
  ['each target once', { a: ref, b: [ref, { $ref: 'b.json' }] }, ['#/a', 'b.json']],
  ['nothing in the example of a schema', { type: 'object', example: ref }, []],
  ['nothing in the example of a parameter', { schema: {}, example: ref }, []],
  ['a property named example', { properties: { example: ref } }, ['#/a']],
  ['a property named $ref', { properties: { $ref: ref } }, ['#/a']],
])('finds %s', (_case, document, expected) => {
  expect(findReferenceTargets(document, 'spec')).toEqual(expected);
});

test('nesting is limited to 200 levels, in examples too', () => {
  expect(findReferenceTargets({ a: nest(200) }, 'spec')).toEqual([]);
  expect(() => findReferenceTargets({ a: nest(201) }, 'spec')).toThrow('more than 200 levels');
  expect(() => findReferenceTargets({ type: 'array', example: nest(201) }, 'spec')).toThrow('more than 200 levels');
});

test('only the references to files in a discriminator mapping can be rewritten', () => {
  const mapping = { cat: 'cat.yaml', dog: 'Dog', fish: '#/Fish' };
  for (const node of findExternalReferenceObjects({ discriminator: { mapping } })) node.$ref = `moved/${node.$ref}`;
  expect(mapping).toEqual({ cat: 'moved/cat.yaml', dog: 'Dog', fish: '#/Fish' });
});
