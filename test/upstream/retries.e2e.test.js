import { expect, test } from 'vitest';
import { freePort, HANDLED, reply } from '../support/api.js';
import { failureOf, scoutOn } from '../support/library.js';
import { integer, NOTES, param, specOf } from '../support/specs.js';

const READ = { operation: 'listNotes' };
const WRITE = { operation: 'replaceNote', params: { id: '1' }, body: { text: 'a' } };

const dropped = ({ socket }) => {
  socket.destroy();
  return HANDLED;
};
const failingOnce = (fault) => (request, _response, count) => (count > 1 ? {} : fault(request));

test.each([
  ['a dropped connection', dropped],
  ['a 503', () => reply(503)],
  ['a 429', () => reply(429, undefined, { 'retry-after': '0' })],
  [
    "GitHub's 403",
    () =>
      reply(403, undefined, {
        'x-ratelimit-remaining': '0',
        'x-ratelimit-reset': String(Math.floor(Date.now() / 1000)),
      }),
  ],
])('a read is sent again after %s', async (_name, fault) => {
  const { api, send } = await scoutOn(NOTES, failingOnce(fault));
  expect((await send(READ)).status).toBe(200);
  expect(api.requests).toHaveLength(2);
});

test.each([
  ['a dropped connection', dropped, 'outcome_unknown'],
  ['a 500', () => reply(500, { message: 'Oops' }), 'outcome_unknown'],
  ['a 503 with Retry-After', () => reply(503, undefined, { 'retry-after': '0' }), 'outcome_unknown'],
  ['silence', () => HANDLED, 'outcome_unknown'],
  ['a rate-limiting 403', () => reply(403, undefined, { 'retry-after': '0' }), 'rate_limited'],
  ['a 422', () => reply(422), 'upstream_error'],
])('a write is not sent again after %s', async (_name, fault, code) => {
  const { api, send } = await scoutOn(NOTES, failingOnce(fault), { timeout: 3 });
  const failure = await failureOf(send(WRITE));
  expect(failure.code).toBe(code);
  expect(/check with a read/.test(failure.hint)).toBe(code === 'outcome_unknown');
  expect(api.requests).toHaveLength(1);
});

test('a wait that would pass the deadline is reported, not waited for', async () => {
  const { api, send } = await scoutOn(NOTES, () => reply(429, { message: 'Slow down' }, { 'retry-after': '3600' }));
  expect(await failureOf(send(READ))).toMatchObject({
    code: 'rate_limited',
    message: expect.stringContaining('Slow down'),
    details: { retry_after: 3600 },
  });
  expect(api.requests).toHaveLength(1);
});

test('silence is a timeout for a read, and a refused connection is no doubt for a write', async () => {
  expect((await failureOf((await scoutOn(NOTES, () => HANDLED, { timeout: 0.3 })).send(READ))).code).toBe('timeout');
  const { send } = await scoutOn(NOTES, undefined, { baseUrl: `http://127.0.0.1:${await freePort()}` });
  expect((await failureOf(send(WRITE))).code).toBe('unreachable');
});

test.each([false, true])('under injected faults no write is applied twice (idempotency key: %s)', async (hasKey) => {
  const parameters = [param('n', 'path', integer), ...(hasKey ? [param('Idempotency-Key', 'header')] : [])];
  const applied = [];
  const keys = new Set();
  const tries = new Map();
  const handler = (request) => {
    const n = Number(request.path.slice(3));
    tries.set(n, (tries.get(n) ?? 0) + 1);
    const fault =
      tries.get(n) > 2
        ? 'none'
        : ['none', 'drop before', 'drop after', '429', '500 after', '503 before'][
            Math.floor(n / 6 ** (tries.get(n) - 1)) % 6
          ];
    if (fault === '429') return reply(429, undefined, { 'retry-after': '0' });
    const key = request.headers['idempotency-key'];
    if (!fault.endsWith('before') && !(key && keys.has(key))) {
      applied.push(n);
      keys.add(key);
    }
    return fault.startsWith('drop') ? dropped(request) : reply(Number.parseInt(fault, 10) || 200, {});
  };
  const { send } = await scoutOn(specOf({ 'POST /a/{n}': { operationId: 'op', parameters } }), handler);
  const outcomes = await Promise.all(
    Array.from({ length: 36 }, (_, n) =>
      send({ operation: 'op', params: { n } }).then(
        () => 'done',
        (error) => error.code,
      ),
    ),
  );
  expect(new Set(applied).size).toBe(applied.length);
  expect(new Set(outcomes)).toEqual(new Set(hasKey ? ['done'] : ['done', 'outcome_unknown']));
  for (const [n, outcome] of outcomes.entries()) if (outcome === 'done') expect(applied).toContain(n);
});

test('a refusal after a lost reply leaves the write in doubt', async () => {
  const handler = (request, _response, count) => (count === 1 ? dropped(request) : reply(404));
  const { send } = await scoutOn(NOTES, handler, { idempotencyHeader: 'Idempotency-Key' });
  expect((await failureOf(send({ operation: 'deleteNote', params: { id: '1' } }))).code).toBe('outcome_unknown');
});

test("a caller's own idempotency key is sent, but cannot be shared by a batch", async () => {
  const { api, send } = await scoutOn(NOTES, undefined, { idempotencyHeader: 'Idempotency-Key' });
  const args = { operation: 'createNote', params: { 'Idempotency-Key': 'mine' } };
  const each = [{ body: { text: 'a' } }, { body: { text: 'b' } }];
  expect((await failureOf(send({ ...args, each }))).message).toContain('same idempotency-key');
  await send({ ...args, ...each[0] });
  expect(api.requests.map(({ headers }) => headers['idempotency-key'])).toEqual(['mine']);
});

const REPLAYED = { 'idempotent-replayed': 'true' };
const shouldRetry = (status, advice) => () => reply(status, {}, { 'stripe-should-retry': advice });
const keyInUse = () => reply(409, { error: { code: 'idempotency_key_in_use' } }, { 'retry-after': '0' });

test.each([
  ['a lost reply and a replayed decline', [dropped, () => reply(402, {}, REPLAYED)], 'upstream_error', 2],
  ['a lost reply and a replayed conflict', [dropped, () => reply(409, {}, REPLAYED)], 'upstream_error', 2],
  ['a replayed 500', [() => reply(500, {}, REPLAYED)], 'outcome_unknown', 1],
  ['a 500 that is not to be retried', [shouldRetry(500, 'false')], 'outcome_unknown', 1],
  ['a 429 that is not to be retried', [shouldRetry(429, 'false')], 'rate_limited', 1],
  ['a 400 that is to be retried', [shouldRetry(400, 'true')], 'no failure', 2],
  ['a lock timeout', [() => reply(429, { error: { code: 'lock_timeout' } })], 'no failure', 2],
  ['a key that is in use once', [keyInUse], 'no failure', 2],
  ['a key that stays in use', Array(4).fill(keyInUse), 'outcome_unknown', 4],
  ['another conflict', [() => reply(409)], 'upstream_error', 1],
])('a write with an idempotency key, after %s', async (_name, answers, code, requestCount) => {
  const handler = (request, _response, count) => answers[count - 1]?.(request) ?? {};
  const { api, send } = await scoutOn(NOTES, handler, { idempotencyHeader: 'Idempotency-Key' });
  expect([(await failureOf(send(WRITE))).code, api.requests.length]).toEqual([code, requestCount]);
});

test('advice to retry does not repeat a write that has no key', async () => {
  const { api, send } = await scoutOn(NOTES, shouldRetry(500, 'true'));
  expect([(await failureOf(send(WRITE))).code, api.requests.length]).toEqual(['outcome_unknown', 1]);
});

test('a replayed success says that it is one', async () => {
  const { send } = await scoutOn(NOTES, () => reply(200, {}, REPLAYED));
  expect((await send(WRITE)).note).toContain('saved reply to an earlier request');
});
