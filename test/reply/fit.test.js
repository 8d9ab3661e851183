import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutTextToFit, cutToFit, formatDataPath } from '../../src/reply/fit.js';

test.each([
  [[10, 20, 30], 10, [10, 20, 30], ''],
  [[10, 20, 30], 9, [10, 20], 'Shows 2 of 3 items.'],
  ['abcdefghij', 10, 'abcde…', 'Shows 5 of 10 characters.'],
  [{ a: 1, b: 2, c: 3 }, 13, { a: 1, b: 2 }, 'Shows 2 of 3 fields.'],
])('%j in %i bytes is %j', (value, maxBytes, data, missing) => {
  expect(cutToFit(value, maxBytes)).toEqual({ data, missing });
});

test('a small field after a big one stays whole', () => {
  expect(cutToFit({ data: Array(9).fill('a'.repeat(27)), total: 9 }, 100)).toEqual({
    data: { data: Array(2).fill('a'.repeat(27)), total: 9 },
    missing: 'Shows 2 of 9 items of data.',
  });
});

test('the first item is cut if it is too big by itself', () => {
  expect(cutToFit(['a'.repeat(100), 'b'], 57)).toEqual({
    data: [`${'a'.repeat(50)}…`],
    missing: 'Shows 1 of 2 items; 50 of 100 characters of [0].',
  });
});

test('describes three cuts, and counts the others', () => {
  const text = 'a'.repeat(500);
  const { missing } = cutToFit({ a: text, b: text, c: text, d: text, e: text }, 500);
  expect(missing).toMatch(/ of c; and 2 more parts cut\.$/);
});

test('any value fits, and is said to be cut only if it was too big', () => {
  const countBytes = (value) => Buffer.byteLength(JSON.stringify(value));
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: 'grapheme' }), fc.integer({ min: 48, max: 300 }), (value, maxBytes) => {
      const { data, missing } = cutToFit(value, maxBytes);
      expect(countBytes(data)).toBeLessThanOrEqual(maxBytes);
      expect(missing !== '').toBe(countBytes(value) > maxBytes);
    }),
  );
});

test.each([
  ['a😀', 6, 'a'],
  ['a😀', 7, 'a😀'],
  ['"""', 6, '""'],
  ['a', -1, ''],
])('the start of %j that fits into %i bytes of JSON is %j', (text, maxBytes, expected) => {
  expect(cutTextToFit(text, maxBytes)).toBe(expected);
});

test.each([
  [['data', 0, 'user_name'], 'data[0].user_name'],
  [['@odata.id', '1'], '"@odata.id"."1"'],
])('the path %j is %s in JMESPath', (path, expected) => {
  expect(formatDataPath(path)).toBe(expected);
});
