import { Worker } from 'node:worker_threads';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { HANDLED } from '../support/api.js';
import { failureOf, scoutOn } from '../support/library.js';
import { toClaim } from '../support/runs.js';
import { NOTES } from '../support/specs.js';

const WRITE = { operation: 'createNote', body: { text: 'Buy milk' } };
const BIG_REPLY = { text: 'x'.repeat(2_000_000) };

beforeEach(() => {
  vi.spyOn(Worker.prototype, 'postMessage').mockImplementation(function () {
    setImmediate(() => this.emit('error', new Error('The worker crashed.')));
  });
});
afterEach(() => vi.restoreAllMocks());

async function write(handler, extraArguments) {
  const { scout } = await scoutOn(NOTES, handler);
  return scout.confirm(toClaim((await scout.invoke({ ...WRITE, ...extraArguments })).confirmation));
}

test('a write whose reply cannot be parsed keeps its status', async () => {
  expect(await write(() => BIG_REPLY)).toEqual({ status: 200, note: expect.stringContaining('Do not repeat it') });
});

test('a write whose select cannot be run keeps its status and its data', async () => {
  expect(await write(() => ({ id: 'n1' }), { select: 'id' })).toEqual({
    status: 200,
    data: null,
    truncated: { result: expect.any(String), note: expect.stringContaining('The worker crashed.') },
  });
});

test('a write that may have been applied still says so', async () => {
  const failing = write((_request, response) => {
    response.writeHead(502, { 'content-type': 'application/json' }).end(JSON.stringify(BIG_REPLY));
    return HANDLED;
  });
  expect((await failureOf(failing)).code).toBe('outcome_unknown');
});
