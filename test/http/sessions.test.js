import { EventEmitter } from 'node:events';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Sessions } from '../../src/http/sessions.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const errorWithStatus = (status) => expect.objectContaining({ status });

function addSession(sessions, id) {
  const transport = { close: vi.fn(async () => {}) };
  sessions.add(id, transport, 'owner');
  return transport;
}

test('a session exists only for the caller who opened it', () => {
  const sessions = new Sessions(10, 1800);
  const transport = addSession(sessions, 'a');

  expect(sessions.use('a', 'owner', new EventEmitter())).toBe(transport);
  expect(() => sessions.use('a', 'other', new EventEmitter())).toThrow(errorWithStatus(404));
  expect(() => sessions.use('b', 'owner', new EventEmitter())).toThrow(errorWithStatus(404));
});

test('the idle time starts when the last response ends', () => {
  const sessions = new Sessions(10, 100);
  const transport = addSession(sessions, 'a');
  const stream = new EventEmitter();
  sessions.use('a', 'owner', stream);

  vi.advanceTimersByTime(500_000);
  stream.emit('close');
  vi.advanceTimersByTime(99_000);
  expect(sessions.size).toBe(1);

  vi.advanceTimersByTime(11_000);
  expect(sessions.size).toBe(0);
  expect(transport.close).toHaveBeenCalledOnce();
});

test('a full server replaces the session that is idle longest, but only after a minute', () => {
  const sessions = new Sessions(2, 1800);
  const usedAgain = addSession(sessions, 'a');
  addSession(sessions, 'b');
  vi.advanceTimersByTime(59_000);
  expect(() => addSession(sessions, 'c')).toThrow(errorWithStatus(503));

  const response = new EventEmitter();
  sessions.use('a', 'owner', response);
  response.emit('close');
  vi.advanceTimersByTime(60_000);

  const added = addSession(sessions, 'c');
  expect(sessions.listTransports()).toEqual([usedAgain, added]);
});

test('a full server takes sessions from the caller who has the most, until the shares are equal', () => {
  const sessions = new Sessions(4, 1800);
  const transports = ['a', 'b', 'c', 'd'].map((id) => addSession(sessions, id));
  for (const id of ['a', 'b', 'c']) sessions.use(id, 'owner', new EventEmitter());

  const addOther = (id) => sessions.add(id, { close: async () => {} }, 'other');
  const listClosed = () => transports.map(({ close }) => close.mock.calls.length);
  addOther('e');
  expect(listClosed()).toEqual([0, 0, 0, 1]);
  addOther('f');
  expect(listClosed()).toEqual([1, 0, 0, 1]);
  expect(() => addOther('g')).toThrow(errorWithStatus(503));
});

test('a caller never replaces the idle session of someone who has fewer', () => {
  const sessions = new Sessions(3, 1800);
  const idle = { close: vi.fn(async () => {}) };
  sessions.add('idle', idle, 'other');
  vi.advanceTimersByTime(120_000);
  for (const id of ['a', 'b']) addSession(sessions, id);

  expect(() => addSession(sessions, 'c')).toThrow(errorWithStatus(503));
  expect(idle.close).not.toHaveBeenCalled();
});
