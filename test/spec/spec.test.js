import { expect, test } from 'vitest';
import { Spec } from '../../src/spec/spec.js';

const spec = new Spec({
  'a/b': 1,
  'm~n': 2,
  '~1': 3,
  'a b': 4,
  'c%20d': 5,
  list: [false],
  pet: { type: 'object', description: 'A pet' },
  alias: { $ref: '#/pet' },
  loop: { $ref: '#/loop' },
});

test.each([
  ['#/a~1b', 1],
  ['#/m~0n', 2],
  ['#/~01', 3],
  ['#/a%20b', 4],
  ['#/c%20d', 5],
  ['#/list/0', false],
  ['#/alias', { $ref: '#/pet' }],
])('looks up %s', (ref, expected) => {
  expect(spec.lookup(ref)).toEqual(expected);
});

test('resolve follows a chain, and keys next to $ref win', () => {
  expect(spec.resolve({ $ref: '#/alias', description: 'A cat' })).toEqual({ type: 'object', description: 'A cat' });
});

test.each([
  ['#/missing', 'the reference #/missing leads nowhere'],
  ['#/constructor', 'the reference #/constructor leads nowhere'],
  ['other.json#/pet', 'the reference other.json#/pet leads nowhere'],
  ['#/loop', 'the reference #/loop leads back to itself'],
  ['#/list', 'the reference #/list does not lead to an object'],
])('resolve marks %s as broken', ($ref, reason) => {
  expect(spec.resolve({ $ref })).toEqual({ 'x-scout-broken': reason });
});

test('the URL of a spec has no secrets, and a file has no URL', () => {
  expect(new Spec({}, new URL('https://me:secret@example.com/a.json?key=1')).url).toBe('https://example.com/a.json');
  expect(new Spec({}, new URL('file:///a.json')).url).toBeUndefined();
});
