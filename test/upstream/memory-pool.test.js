import { expect, test } from 'vitest';
import { estimateHeapBytes, MemoryPool } from '../../src/upstream/memory-pool.js';

const MB = 1024 * 1024;
const leaseOf = (callerId) => ({ callerId, bytes: 0 });

/** A pool with 100 MB to share, in which caller `a` has the leader and all of its share. */
function createBusyPool() {
  const pool = new MemoryPool(100 * MB, 150 * MB);
  const leader = leaseOf('a');
  const holder = leaseOf('a');
  expect([pool.take(leader, 60 * MB), pool.take(holder, 50 * MB)]).toEqual(['granted', 'granted']);
  const wait = (lease, bytes, signal = new AbortController().signal) => pool.wait(lease, bytes, 60_000, signal);
  return { pool, leader, holder, wait };
}

test.each([
  ['a big call of the same caller', 'a', 2 * MB, 'busy'],
  ['a small call of the same caller', 'a', MB, 'granted'],
  ['half of the rest for another caller', 'b', 25 * MB, 'granted'],
  ['more than that', 'b', 26 * MB, 'busy'],
  ['more than a call can ever have', 'b', 151 * MB, 'too_large'],
])('when one caller has taken all that it can: %s', (_name, callerId, bytes, answer) => {
  expect(createBusyPool().pool.take(leaseOf(callerId), bytes)).toBe(answer);
});

test('the leader never waits, and a call that waits with memory in hand leads next', async () => {
  const { pool, leader, holder, wait } = createBusyPool();
  const waiting = wait(holder, 90 * MB);
  expect(pool.take(leader, 90 * MB)).toBe('granted');
  pool.close(leader);
  expect(await waiting).toBe('granted');
  expect(pool.take(leaseOf('a'), 50 * MB)).toBe('granted');
});

test('the caller that holds the least goes first', async () => {
  const { pool, leader, wait } = createBusyPool();
  const stop = new AbortController();
  const answers = Promise.all([wait(leaseOf('a'), 80 * MB, stop.signal), wait(leaseOf('b'), 80 * MB, stop.signal)]);
  pool.close(leader);
  stop.abort();
  expect(await answers).toEqual(['busy', 'granted']);
});

test('a leader that gives memory back makes way for another', () => {
  const { pool, leader, holder } = createBusyPool();
  pool.close(holder);
  expect(pool.take(leaseOf('b'), 80 * MB)).toBe('busy');
  pool.giveBack(leader, 50 * MB);
  expect(pool.take(leaseOf('b'), 80 * MB)).toBe('granted');
});

test('a call that has ended waits no longer, and gets no more', async () => {
  const { pool, holder, wait } = createBusyPool();
  const waiting = wait(holder, 10 * MB);
  pool.close(holder);
  expect([await waiting, pool.take(holder, 1)]).toEqual(['busy', 'busy']);
});

test('many small values count for more than text of the same size', () => {
  expect(['"xxxxx"', '[{},{}]'].map((text) => estimateHeapBytes(Buffer.from(text)))).toEqual([28, 332]);
});
