import refResolver from '@stoplight/spectral-ref-resolver';
import { expect, test } from 'vitest';
import { resolveLocally } from '../../../src/lint/spectral/local-resolver.js';

const ref = (name) => ({ $ref: `#/${name}` });

test.each([
  ['a chain of references', { use: [ref('a')], a: ref('b'), b: { type: 'string' } }],
  ['a reference to its own parent', { use: ref('a'), a: { self: ref('a') } }],
  ['a cycle of two', { use: ref('a'), a: { next: ref('b') }, b: { next: ref('a'), leaf: ref('c') }, c: { n: 1 } }],
  ['an escaped slash', { use: ref('a~1b'), 'a/b': { n: 1 } }],
  ['a missing target', { use: ref('gone') }],
])("resolves %s as Spectral's resolver does", async (_name, document) => {
  const expected = await new refResolver.Resolver().resolve(structuredClone(document));
  const { result, errors } = resolveLocally(document, 'api.json');

  expect(result).toEqual(expected.result);
  expect(errors).toMatchObject(expected.errors.map(({ code, message, path }) => ({ code, message, path })));
});

test('shares one copy of a target, and leaves the document unchanged', () => {
  const document = { first: ref('a'), second: ref('a'), a: { inner: ref('b') }, b: { n: 1 } };
  const { result } = resolveLocally(document, 'api.json');

  expect(result.first).toBe(result.second);
  expect(document.a).toEqual({ inner: { $ref: '#/b' } });
});

test('a target that only refers to itself is not in the graph', () => {
  const { graph } = resolveLocally({ use: ref('a'), a: {}, b: { self: ref('b') } }, 'api.json');

  expect(graph.overallOrder()).toEqual(['api.json#/a', 'api.json']);
});

test.each([
  ['another file', { use: { $ref: 'other.json#/a' } }],
  ['a percent-encoded pointer', { use: ref('a%20b'), 'a b': {} }],
  ['a pointer through a reference', { use: ref('a/n'), a: ref('b'), b: { n: 1 } }],
])("leaves %s to Spectral's resolver", (_name, document) => {
  expect(resolveLocally(document, 'api.json')).toBeUndefined();
});
