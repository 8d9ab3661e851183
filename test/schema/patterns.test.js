import { expect, test } from 'vitest';
import { getCompiledPattern, matchesPattern } from '../../src/schema/patterns.js';

test.each([
  ['b', 'abc', true],
  ['^b', 'abc', false],
  ['^\\p{L}+$', 'Ünï', true],
  ['^\\p{L}+$', '123', false],
  ['^\\d\\-\\d$', '1-2', true],
  ['^\\d\\-\\d$', '1+2', false],
  ['/^abc$/i', 'ABC', true],
  ['/^abc$/', 'ABC', false],
])('the pattern %s on %s gives %s', (pattern, text, matches) => {
  expect(getCompiledPattern(pattern).test(text)).toBe(matches);
});

test.each(['(', '\\Aabc\\z', '^[[:alpha:]]$', '^[a-z&&[^b]]$', '^\\p{Alnum}$'])(
  'the pattern %s is not JavaScript, so every text matches',
  (pattern) => {
    expect(matchesPattern(pattern, '?')).toBe(true);
  },
);

test('a pattern that does not finish is stopped and not used again', () => {
  expect(matchesPattern('^(a+)+$', `${'a'.repeat(100)}!`)).toBe(true);
  expect(getCompiledPattern('^(a+)+$')).toBeUndefined();
});
