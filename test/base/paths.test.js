import { expect, test } from 'vitest';
import {
  hasHiddenSegment,
  isInside,
  isLoopback,
  parseUrl,
  stripIpv6Brackets,
  tryDecodeUri,
} from '../../src/base/paths.js';

test.each([
  ['/specs', true],
  ['/specs/a/b.json', true],
  ['/specs/..name', true],
  ['/', false],
  ['/specs-private/b.json', false],
  ['/specs/../b.json', false],
])('%s is inside /specs: %s', (path, expected) => {
  expect(isInside('/specs', path)).toBe(expected);
});

test.each([
  ['.env', true],
  ['a/.git/config', true],
  ['a\\.ssh\\key', true],
  ['./../a.b/c.json', false],
])('%s has a hidden segment: %s', (path, expected) => {
  expect(hasHiddenSegment(path)).toBe(expected);
});

test.each(['localhost', 'LOCALHOST', '127.0.0.1', '127.8.9.10', '::1', '[::1]'])('%s is loopback', (host) => {
  expect(isLoopback(host)).toBe(true);
});

test.each(['0.0.0.0', '128.0.0.1', '127.0.0.1.example.com', 'localhost.example.com', '::10'])(
  '%s is not loopback',
  (host) => {
    expect(isLoopback(host)).toBe(false);
  },
);

test('text that is not validly encoded stays as it is', () => {
  expect(tryDecodeUri('caf%C3%A9')).toBe('café');
  expect(tryDecodeUri('100%')).toBe('100%');
});

test('a relative URL needs a base', () => {
  expect(parseUrl('b.json')).toBeUndefined();
  expect(parseUrl('b.json', new URL('https://example.com/v1/a.json')).href).toBe('https://example.com/v1/b.json');
});

test('an IPv6 address loses its brackets', () => {
  expect(stripIpv6Brackets('[::1]')).toBe('::1');
});
