import { expect, test } from 'vitest';
import { asScalarText, exceedsDepth, getAtPath, jsonByteLength, withValueAtPath } from '../../src/base/json.js';

test.each([
  [{ a: [{ b: 0 }] }, ['a', 0, 'b'], 0],
  [{ a: null }, ['a', 'b'], undefined],
  [{ a: 'text' }, ['a', 'length'], undefined],
  [{}, ['constructor'], undefined],
  [{}, ['__proto__'], undefined],
  [JSON.parse('{"__proto__":1}'), ['__proto__'], 1],
])('getAtPath(%j, %j)', (value, path, expected) => {
  expect(getAtPath(value, path)).toBe(expected);
});

test.each([
  [{ a: 1 }, [], 2, 2],
  [{ a: 1 }, ['b', 'c'], 2, { a: 1, b: { c: 2 } }],
  [{ a: 1, b: 2 }, ['a'], undefined, { b: 2 }],
  [{ a: [1, 2] }, ['a', '0'], 3, { a: [3, 2] }],
  [[1], ['-'], 2, [1, 2]],
  [[1], ['99'], 2, [1, 2]],
])('withValueAtPath(%j, %j, %j) changes only a copy', (value, path, newValue, expected) => {
  const original = structuredClone(value);
  expect(withValueAtPath(value, path, newValue)).toStrictEqual(expected);
  expect(value).toEqual(original);
});

test('withValueAtPath treats __proto__ as an ordinary key', () => {
  expect(JSON.stringify(withValueAtPath({}, ['__proto__', 'admin'], true))).toBe('{"__proto__":{"admin":true}}');
  expect({}.admin).toBeUndefined();
});

test.each([
  ['text', 0, false],
  [{}, 0, true],
  [{ a: [1] }, 2, false],
  [{ a: [{}] }, 2, true],
])('exceedsDepth(%j, %i) is %s', (value, maxDepth, expected) => {
  expect(exceedsDepth(value, maxDepth)).toBe(expected);
});

test.each([
  [2024, '2024'],
  [false, 'false'],
  [null, undefined],
  [['a'], undefined],
])('asScalarText(%j) is %j', (value, expected) => {
  expect(asScalarText(value)).toBe(expected);
});

test('jsonByteLength counts bytes, not characters', () => {
  expect(jsonByteLength(['€'])).toBe(7);
});
