import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  isLongInteger,
  parseExact,
  parseKeepingDigits,
  stringifyExact,
  toCanonicalJson,
  tryParseJson,
} from '../../src/base/exact-json.js';

test.each([
  ['9007199254740991', 9007199254740991, 9007199254740991],
  ['9007199254740993', 9007199254740993n, '9007199254740993'],
  ['[-9007199254740993]', [-9007199254740993n], ['-9007199254740993']],
  ['0.1234567890123456', 0.1234567890123456, 0.1234567890123456],
  ['10000000000000000e2', 1e18, 1e18],
  ['"a \\" 9007199254740993"', 'a " 9007199254740993', 'a " 9007199254740993'],
])('parses %s', (text, exact, withDigits) => {
  expect(parseExact(text)).toEqual(exact);
  expect(parseKeepingDigits(text)).toEqual(withDigits);
});

test('any integer is written again with the same digits', () => {
  fc.assert(
    fc.property(fc.bigInt(), (id) => {
      const text = `{"id":${id},"name":"${id}"}`;
      expect(stringifyExact(parseExact(text))).toBe(text);
    }),
  );
});

test.each(['', '{', '09007199254740993'])('%j is not JSON', (text) => {
  expect(tryParseJson(text)).toBeUndefined();
});

test.each([
  ['9007199254740993', true],
  ['900719925474099', false],
  [9007199254740992, false],
])('isLongInteger(%j) is %s', (value, expected) => {
  expect(isLongInteger(value)).toBe(expected);
});

test('canonical JSON sorts keys at every depth, but not arrays', () => {
  expect(toCanonicalJson({ b: [2, 1, { z: 1n, y: null }], a: true })).toBe('{"a":true,"b":[2,1,{"y":null,"z":1}]}');
});

test('undefined is written as null', () => {
  expect(stringifyExact(undefined)).toBe('null');
});
