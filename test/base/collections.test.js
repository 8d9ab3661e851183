import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { fastFlatMap, findLargestFitting, groupBy, once, unique } from '../../src/base/collections.js';

test('groupBy keeps the order of groups and of their items', () => {
  const groups = groupBy(['bee', 'ant', 'bat'], (word) => word[0]);
  expect([...groups]).toEqual([
    ['b', ['bee', 'bat']],
    ['a', ['ant']],
  ]);
});

test('unique keeps the first of equal items', () => {
  expect(unique([3, 1, 3, 2, 1])).toEqual([3, 1, 2]);
});

test('findLargestFitting finds the limit, within 0 and the maximum', () => {
  fc.assert(
    fc.property(fc.nat(500), fc.integer({ min: -5, max: 600 }), (max, limit) => {
      expect(findLargestFitting(max, (count) => count <= limit)).toBe(Math.max(0, Math.min(max, limit)));
    }),
  );
});

test('once computes at the first call only, even if the result is undefined', () => {
  const compute = vi.fn(() => undefined);
  const get = once(compute);
  expect(compute).not.toHaveBeenCalled();

  get();
  get();
  expect(compute).toHaveBeenCalledTimes(1);
});

test('fastFlatMap flattens one level', () => {
  expect(fastFlatMap([1, 2], (item) => [item, [item]])).toEqual([1, [1], 2, [2]]);
});
