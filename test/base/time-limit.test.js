import { expect, test } from 'vitest';
import { runWithTimeLimit, TimeLimitError } from '../../src/base/time-limit.js';

const AMPLE_MS = 60_000;

test('interrupts endless work, and can be used again', () => {
  const loopForever = () => {
    while (true);
  };
  expect(() => runWithTimeLimit(10, loopForever)).toThrow(TimeLimitError);
  expect(runWithTimeLimit(AMPLE_MS, () => 42)).toBe(42);
});

test('passes on an error of the work itself', () => {
  expect(() => runWithTimeLimit(AMPLE_MS, () => JSON.parse('{'))).toThrow(SyntaxError);
});
