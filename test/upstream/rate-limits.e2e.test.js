import { expect, test } from 'vitest';
import { reply } from '../support/api.js';
import { failureOf, scoutOn } from '../support/library.js';
import { NOTES } from '../support/specs.js';

const WRITE = { operation: 'createNote', body: { text: 'a' } };
const limit = (seconds, status = 429) => reply(status, { message: 'Slow down' }, { 'retry-after': String(seconds) });
const secondaryLimit = (status = 403) =>
  reply(
    status,
    { message: 'You have exceeded a secondary rate limit.' },
    { 'x-ratelimit-remaining': '4000', 'x-ratelimit-reset': String(Math.floor(Date.now() / 1000) + 3000) },
  );

test.each([
  ['a secondary limit as a 403', secondaryLimit(403), WRITE, 'rate_limited', 60],
  ['a secondary limit as a 429', secondaryLimit(429), { operation: 'listNotes' }, 'rate_limited', 60],
  ['a 509', reply(509), WRITE, 'rate_limited', 60],
  ['a 503 to a read', limit(120, 503), { operation: 'listNotes' }, 'upstream_error', 120],
  ['a 503 to a write', limit(120, 503), WRITE, 'outcome_unknown', 120],
])('%s gives the time to wait', async (_name, answer, args, code, seconds) => {
  const { api, send } = await scoutOn(NOTES, () => answer, { timeout: 20 });
  const hint = expect.stringContaining(`Wait ${seconds} s`);
  expect(await failureOf(send(args))).toMatchObject({ code, hint, details: { retry_after: seconds } });
  expect(api.requests).toHaveLength(1);
});

test.each([
  ['a secondary limit', secondaryLimit(), 60],
  ['a 503', limit(120, 503), 120],
])('a big batch stops at %s, and gives the wait', async (_name, answer, seconds) => {
  const { api, send } = await scoutOn(NOTES, () => answer);
  expect(await send({ ...WRITE, each: Array(500).fill({}) })).toMatchObject({ failed: 500, retry_after: seconds });
  expect(api.requests.length).toBeLessThanOrEqual(4);
});

test('while one input of a batch waits, no further input is sent', async () => {
  const controller = new AbortController();
  const { api, send } = await scoutOn(NOTES, async (_request, _response, count) => {
    if (count === 1) return limit(10);
    await new Promise((resolve) => setTimeout(resolve, 100));
    setTimeout(() => controller.abort(), 200);
    return {};
  });
  await send({ ...WRITE, each: Array(20).fill({}) }, { signal: controller.signal });
  expect(api.requests.length).toBeLessThanOrEqual(4);
});

test('a later page that is refused gives the wait, also to a script', async () => {
  const firstPage = reply(200, [{ id: 1 }], { link: '</notes?page=2>; rel="next"' });
  const { scout } = await scoutOn(NOTES, ({ query }) => (query.page === '2' ? limit(900) : firstPage));
  expect((await scout.invoke({ operation: 'listNotes', pages: 2 })).note).toContain('Wait 900 s');
  expect((await failureOf(scout.runScript({ code: "await all('listNotes')" }))).details.retry_after).toBe(900);
});

test('a script that catches a limit learns the wait, and sends no more into it', async () => {
  const { api, scout } = await scoutOn(NOTES, () => limit(900));
  const code = `const seen = [];
    for (const id of ['a', 'b', 'c']) await call('getNote', {id}).catch((e) => seen.push([e.code, e.retry_after > 800]));
    return seen`;
  expect((await scout.runScript({ code })).data).toEqual(Array(3).fill(['rate_limited', true]));
  expect(api.routes()).toEqual(['GET /notes/a']);
});
