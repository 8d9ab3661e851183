import { expect, test } from 'vitest';
import { describeDataShape } from '../../src/reply/data-shape.js';

const createFields = (count, value) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`f${i}`, value]));

test.each([
  [undefined, 'null'],
  ['text', 'string'],
  [[1, 2], '[2 × number]'],
  [{ total: 2, next: null, items: [{ id: 1, tags: [] }, {}] }, '{total, next, items: [2 × {id, tags: []}]}'],
  [{ a: { b: { c: { d: 1 } } } }, '{a: {b: {c: {…}}}}'],
])('%j is %s', (data, expected) => {
  expect(describeDataShape(data)).toBe(expected);
});

test('names at most 60 fields', () => {
  expect(describeDataShape(createFields(61, 1))).toMatch(/, f59, …}$/);
});

test('opens one level less if the description is long', () => {
  expect(describeDataShape({ a: createFields(20, createFields(20, 1)) })).toMatch(/^{a: {f0: {…}, .*f19: {…}}}$/);
});
