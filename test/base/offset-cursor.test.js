import { expect, test } from 'vitest';
import { getNextOffset, readOffset } from '../../src/base/offset-cursor.js';

test.each([
  [undefined, 10, 0],
  ['9', 10, 9],
  ['0', 0, 0],
])('the cursor %j of a list of %i starts at %i', (cursor, length, expected) => {
  expect(readOffset(cursor, length)).toBe(expected);
});

test.each(['10', '-1', '1.5', '', ' 1', 'next'])('refuses the cursor %j of a list of 10', (cursor) => {
  expect(() => readOffset(cursor, 10)).toThrow(expect.objectContaining({ code: 'invalid_arguments' }));
});

test('only the last page has no next cursor', () => {
  expect(getNextOffset(9, 10)).toStrictEqual({ next: '9' });
  expect(getNextOffset(10, 10)).toStrictEqual({});
});
