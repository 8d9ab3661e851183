import fc from 'fast-check';
import { expect, test } from 'vitest';
import { percentEncode, percentEncodeKeepingReserved, toText } from '../../src/request/encoding.js';

test.each([
  ['Hello World!', 'Hello%20World%21', 'Hello%20World!'],
  ['/foo/bar', '%2Ffoo%2Fbar', '/foo/bar'],
  ['50%', '50%25', '50%25'],
  ['%2F', '%252F', '%2F'],
  ["'()*", '%27%28%29%2A', "'()*"],
  ['#&+[]', '%23%26%2B%5B%5D', '%23%26%2B%5B%5D'],
  ['é', '%C3%A9', '%C3%A9'],
  ['\ud800', '%EF%BF%BD', '%EF%BF%BD'],
])('%j is %s, and %s with allowReserved', (text, encoded, withReserved) => {
  expect(percentEncode(text)).toBe(encoded);
  expect(percentEncodeKeepingReserved(text)).toBe(withReserved);
});

test('encoded text has only unreserved characters and percent codes, and decodes to the original', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.oneof(fc.string({ maxLength: 1 }), fc.constant('😀')) }), (text) => {
      expect(percentEncode(text)).toMatch(/^(?:[\w.~-]|%[\dA-F]{2})*$/);
      expect(decodeURIComponent(percentEncode(text))).toBe(text);
    }),
  );
});

test.each([
  [null, ''],
  [false, 'false'],
  ['a"b', 'a"b'],
  [{ id: 9007199254740993n }, '{"id":9007199254740993}'],
])('the text for %o is %j', (value, text) => {
  expect(toText(value)).toBe(text);
});
