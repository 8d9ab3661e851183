import { afterEach, expect, test, vi } from 'vitest';
import { getBackoffDelay, getRequestedDelay, isRateLimit } from '../../src/upstream/backoff.js';

afterEach(() => vi.restoreAllMocks());

test.each([
  [429, {}, true],
  [403, {}, false],
  [403, { 'retry-after': '60' }, true],
  [403, { 'x-ratelimit-remaining': '0' }, true],
  [403, { 'x-ratelimit-reset': '1700000060' }, true],
  [403, { 'x-ratelimit-reset': '1700000060', 'x-ratelimit-remaining': '4999' }, false],
  [503, { 'retry-after': '60' }, false],
])('%i with %j is a rate limit: %s', (status, headers, expected) => {
  expect(isRateLimit({ status, headers })).toBe(expected);
});

test.each([
  [503, { 'retry-after': '2' }, 2000],
  [429, { 'retry-after': '0' }, 0],
  [429, { 'retry-after': 'Tue, 14 Nov 2023 22:13:50 GMT' }, 30_000],
  [429, { 'retry-after': 'Tue, 14 Nov 2023 22:00:00 GMT' }, 0],
  [429, { 'retry-after': 'soon' }, undefined],
  [429, { 'retry-after': '1', 'x-ratelimit-reset': '1700000060' }, 1000],
  [429, { 'x-ratelimit-reset': '1700000060' }, 60_000],
  [429, { 'x-ratelimit-reset': '1700000000500' }, 500],
  [429, { 'ratelimit-reset': '7' }, 7000],
  [500, { 'x-ratelimit-reset': '1700000060' }, undefined],
  [429, {}, undefined],
])('%i with %j asks for a delay of %s ms', (status, headers, expected) => {
  vi.spyOn(Date, 'now').mockReturnValue(Date.parse('2023-11-14T22:13:20Z'));
  expect(getRequestedDelay({ status, headers })).toBe(expected);
});

test.each([
  [1, 0.5, 250],
  [2, 0.5, 500],
  [3, 0, 750],
  [3, 1, 1250],
])('after attempt %i, with the random number %d, the delay is %i ms', (attempt, random, expected) => {
  vi.spyOn(Math, 'random').mockReturnValue(random);
  expect(getBackoffDelay(attempt)).toBe(expected);
});
