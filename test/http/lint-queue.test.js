import { EventEmitter } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { LintQueue } from '../../src/http/lint-queue.js';

test('a request gets a 503 while all places are taken', () => {
  const queue = new LintQueue(1, 1);
  const first = new EventEmitter();
  queue.reservePlace(first);
  queue.reservePlace(new EventEmitter());
  expect(() => queue.reservePlace(new EventEmitter())).toThrow(expect.objectContaining({ status: 503 }));

  first.emit('close');
  expect(() => queue.reservePlace(new EventEmitter())).not.toThrow();
});

test.each([
  [[], [0, 1]],
  [[1], [0, 1, 2]],
  [[2], [0, 1]],
  [
    [2, 0],
    [0, 1, 3],
  ],
])('with two turns for five requests, closing %j leaves %j started', async (closed, expected) => {
  const queue = new LintQueue(2, 16);
  const responses = Array.from({ length: 5 }, () => new EventEmitter());
  const started = [];
  for (const [index, response] of responses.entries()) {
    queue.waitForTurn(response).then(() => started.push(index));
  }

  for (const index of closed) responses[index].emit('close');
  await nextTurn();
  expect(started).toEqual(expected);
});

test('a client that has disconnected gets no turn', () => {
  expect(() => new LintQueue(1, 1).waitForTurn({ destroyed: true })).toThrow('disconnected');
});
