import { expect, test, vi } from 'vitest';
import { findConstraintProblems } from '../../src/schema/constraints.js';
import { createShape } from './helpers.js';

// On a busy machine even a simple pattern can reach the time limit, and then every text matches it.
vi.mock('../../src/base/time-limit.js', () => ({ runWithTimeLimit: (_milliseconds, work) => work() }));

test.each([
  [1, { minimum: 1, maximum: 1 }],
  [0.3, { multipleOf: 0.1 }],
  ['😀😀', { maxLength: 2 }],
  ['2024-02-29', { format: 'date' }],
  ['', { format: 'date' }],
  ['31.01.2025', { format: 'date', pattern: '^[\\d.]+$' }],
  ['00000000000040008000000000000000', { format: 'uuid' }],
  ['not an address', { format: 'email' }],
  [[1, '1'], { uniqueItems: true }],
])('%j satisfies %j', (value, schema) => {
  expect(findConstraintProblems(value, createShape(schema))).toEqual([]);
});

test.each([
  [0, { minimum: 1 }, 'must be at least 1.'],
  [1, { exclusiveMinimum: 1 }, 'must be above 1.'],
  [6, { maximum: 5 }, 'must be at most 5.'],
  [5, { maximum: 5, exclusiveMaximum: true }, 'must be below 5.'],
  [7, { multipleOf: 5 }, 'must be a multiple of 5.'],
  ['a', { minLength: 2 }, 'must have at least 2 characters, not 1.'],
  ['abc', { pattern: '^\\d+$' }, 'must match /^\\d+$/.'],
  ['123', { format: 'uuid' }, 'must be a UUID.'],
  ['2025-02-29', { format: 'date' }, expect.stringContaining('must be a date such as 2025-01-31.')],
  ['2025-01-31', { format: 'date-time' }, expect.stringContaining('must be a date-time')],
  [[1, 2, 3], { maxItems: 2 }, 'must have at most 2 items, not 3.'],
  [
    [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ],
    { uniqueItems: true },
    'must not repeat an item.',
  ],
  [{ a: 1 }, { minProperties: 2 }, 'must have at least 2 fields, not 1.'],
])('%j breaks %j', (value, schema, problem) => {
  expect(findConstraintProblems(value, createShape(schema))).toEqual([problem]);
});
