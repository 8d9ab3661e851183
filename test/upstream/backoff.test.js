import { afterEach, expect, test, vi } from 'vitest';
import { getBackoffDelay, getRequestedDelay, getRequiredDelay, isRateLimit } from '../../src/upstream/backoff.js';

const toResponse = (status, headers, text = '') => ({ status, headers, bytes: Buffer.from(text) });

afterEach(() => vi.restoreAllMocks());

test.each([
  [429, {}, true],
  [509, {}, true],
  [403, {}, false],
  [403, { 'retry-after': '60' }, true],
  [403, { 'x-ratelimit-remaining': '0' }, true],
  [403, { 'x-ratelimit-reset': '1700000060' }, true],
  [403, { 'x-ratelimit-reset': '1700000060', 'x-ratelimit-remaining': '4999' }, false],
  [503, { 'retry-after': '60' }, false],
])('%i with %j is a rate limit: %s', (status, headers, expected) => {
  expect(isRateLimit(toResponse(status, headers))).toBe(expected);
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
  [429, { 'retry-after': '2.128' }, 2128],
  [429, { 'retry-after': 'soon', 'x-ratelimit-reset': '1700000060' }, 60_000],
  [403, { 'retry-after': '1', 'x-ratelimit-reset': '1700000060', 'x-ratelimit-remaining': '0' }, 60_000],
  [429, { 'x-ratelimit-reset': '1700003000', 'x-ratelimit-remaining': '4000' }, undefined],
  [429, { 'x-ratelimit-reset': '1700000060', date: 'Tue, 14 Nov 2023 22:14:10 GMT' }, 10_000],
])('%i with %j asks for a delay of %s ms', (status, headers, expected) => {
  vi.spyOn(Date, 'now').mockReturnValue(Date.parse('2023-11-14T22:13:20Z'));
  expect(getRequestedDelay(toResponse(status, headers))).toBe(expected);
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

test.each([
  [403, 'You have exceeded a secondary rate limit.', 60_000],
  [429, 'You have exceeded a secondary rate limit.', 60_000],
  [403, 'You have triggered an abuse detection mechanism.', 60_000],
  [403, 'API rate limit exceeded for user ID 1.', 60_000],
  [403, 'You may not change the rate limit of this zone.', undefined],
  [422, 'The title "secondary rate limit" is taken.', undefined],
  [429, 'Too many requests', undefined],
])('%i with only the message "%s" requires a wait of %s ms', (status, text, expected) => {
  expect(getRequiredDelay(toResponse(status, {}, text))).toBe(expected);
});
