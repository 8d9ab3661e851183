import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  escapeControlCharacters,
  escapeMarkup,
  escapeNonAscii,
  formatCount,
  takeSentences,
  truncate,
} from '../../src/base/text.js';

test.each([
  ['abcd', 4, 'abcd'],
  ['abcde', 4, 'abc…'],
  ['ab😀cd', 4, 'ab…'],
])('truncate(%j, %i)', (text, maxLength, expected) => {
  expect(truncate(text, maxLength)).toBe(expected);
});

test('truncated text is within its limit and has only whole characters', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), fc.integer({ min: 1, max: 20 }), (text, maxLength) => {
      const result = truncate(text, maxLength);
      expect(result.length).toBeLessThanOrEqual(maxLength);
      expect(result.isWellFormed()).toBe(true);
    }),
  );
});

test.each([
  ['Lists the pets. Needs a token.', 20, 'Lists the pets.'],
  ['Lists the pets. Needs a token.', 15, 'Lists the pets.'],
  ['Lists animals, e.g. cats and dogs', 26, 'Lists animals, e.g. cats…'],
  ['Old. Lists all of the pets', 20, 'Old. Lists all of…'],
  ['すべてのペットの一覧を返します。認証が必要です。', 20, 'すべてのペットの一覧を返します。'],
  ['A verylongwordwithoutspaces', 10, 'A verylon…'],
])('takeSentences(%j, %i)', (text, maxLength, expected) => {
  expect(takeSentences(text, maxLength)).toBe(expected);
});

test('control and direction characters become visible, except newline and tab', () => {
  expect(escapeControlCharacters('a\x1b\r\u202e\n\té')).toBe('a\\u001b\\u000d\\u202e\n\té');
});

test('non-ASCII characters become JSON escapes', () => {
  expect(escapeNonAscii('"é😀"')).toBe('"\\u00e9\\ud83d\\ude00"');
});

test('markup is escaped for elements and attributes', () => {
  expect(escapeMarkup(`<a b="c">'&`)).toBe('&lt;a b=&quot;c&quot;&gt;&#39;&amp;');
});

test.each([
  [0, '0 pages'],
  [1, '1 page'],
  [999, '999 pages'],
  [1234567, '1,234,567 pages'],
])('formatCount(%i)', (count, expected) => {
  expect(formatCount(count, 'page')).toBe(expected);
});
