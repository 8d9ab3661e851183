import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Deadline } from '../../src/base/deadline.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test('a deadline ends when its time runs out, and that is no cancellation', () => {
  const deadline = new Deadline(2);
  vi.advanceTimersByTime(1500);
  expect(deadline).toMatchObject({ isOver: false, millisecondsLeft: 500 });

  vi.advanceTimersByTime(500);
  expect(deadline).toMatchObject({ isOver: true, isCancelled: false, millisecondsLeft: 0 });
});

test('a deadline is over from the start if its caller has already cancelled', () => {
  expect(new Deadline(60, AbortSignal.abort())).toMatchObject({ isOver: true, isCancelled: true });
});

test('a wait that would pass the deadline does not start', async () => {
  expect(await new Deadline(1).wait(1000)).toBe(false);
});

test('cancelling ends a wait', async () => {
  const caller = new AbortController();
  const waiting = new Deadline(600, caller.signal).wait(500_000);
  caller.abort();
  expect(await waiting).toBe(false);
});

test('race gives the result, the error, or undefined at the deadline', async () => {
  const deadline = new Deadline(1);
  expect(await deadline.race(Promise.resolve('done'))).toBe('done');
  await expect(deadline.race(Promise.reject(new Error('failed')))).rejects.toThrow('failed');

  const endless = deadline.race(new Promise(() => {}));
  vi.advanceTimersByTime(1000);
  expect(await endless).toBeUndefined();
});

test('run leaves no timer behind when the work fails', async () => {
  await expect(Deadline.run(60, undefined, () => Promise.reject(new Error('failed')))).rejects.toThrow('failed');
  expect(vi.getTimerCount()).toBe(0);
});
