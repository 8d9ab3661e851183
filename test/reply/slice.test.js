import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isSliceable, sliceFrom, toDataPath } from '../../src/reply/slice.js';

const PAGE = { total: 3, data: ['abc', 'def', 'ghi'] };

test.each([
  [[10, 20, 30], [], 7, { data: [10, 20], next: [2] }],
  [[10, 20, 30], [2], 7, { data: [30] }],
  ['abcdef', [1], 5, { data: 'bcd', next: [4] }],
  [['a', 'bcdefghij'], [], 10, { data: ['a'], next: [1] }],
  [['a', 'bcdefghij'], [1], 10, { data: ['bcdefg'], next: [1, 6] }],
  [PAGE, [1, 1], 100, { data: { data: ['def', 'ghi'] } }],
])('%j from %j in %i bytes', (value, position, maxBytes, expected) => {
  expect(sliceFrom(value, position, maxBytes)).toEqual(expected);
});

test('a big field starts on the slice that has the small fields', () => {
  const item = 'a'.repeat(27);
  expect(sliceFrom({ total: 9, data: Array(9).fill(item) }, [], 100)).toEqual({
    data: { total: 9, data: [item, item] },
    next: [1, 2],
  });
});

test('the slices of any text fit, and add up to the text', () => {
  const texts = fc.string({ unit: 'binary', maxLength: 200, size: 'max' });
  fc.assert(
    fc.property(texts, fc.integer({ min: 48, max: 100 }), (text, maxBytes) => {
      let joined = '';
      for (let position = []; position; ) {
        const { data, next } = sliceFrom({ lines: [text] }, position, maxBytes);
        expect(Buffer.byteLength(JSON.stringify(data))).toBeLessThanOrEqual(maxBytes);
        joined += data.lines[0];
        position = next;
      }
      expect(joined).toBe(text);
    }),
  );
});

test.each([
  { position: [1, 2], path: ['data', 2] },
  { position: [1, 2, 1], path: ['data', 2, 1] },
  { position: [1, 3], path: undefined },
  { position: [1, 2, 3], path: undefined },
  { position: [0, 0], path: undefined },
])('the position $position is the path $path', ({ position, path }) => {
  expect(toDataPath(PAGE, position)).toEqual(path);
});

test.each([
  ['a long text', { text: 'a'.repeat(999) }, true],
  ['a long key', { ['a'.repeat(99)]: 1 }, false],
  ['deep nesting', JSON.parse(`${'['.repeat(30)}${']'.repeat(30)}`), false],
])('whether %s can be sliced', (_name, value, expected) => {
  expect(isSliceable(value, 100)).toBe(expected);
});
