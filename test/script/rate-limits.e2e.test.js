import { expect, test, vi } from 'vitest';
import { reply } from '../support/api.js';
import { scoutOn } from '../support/library.js';
import { PATIENTLY, previewPlan, toClaim } from '../support/runs.js';
import { NOTES } from '../support/specs.js';

const DELETE_THREE = "for (const id of ['a', 'b', 'c']) await call('deleteNote', {id})";
const limit = (seconds, status = 429) => reply(status, { message: 'Slow down' }, { 'retry-after': String(seconds) });
const refusingSecond = (answer) => (_request, _response, count) => (count === 2 ? answer : {});
const listIds = (api) => api.requests.map(({ path }) => path.at(-1)).join('');

test('a plan waits out a short limit, and then pauses between writes', async () => {
  const times = [];
  const { api, scout } = await scoutOn(NOTES, (_request, _response, count) => {
    times.push(performance.now());
    return count === 2 ? limit(1, 403) : {};
  });
  expect((await scout.confirm(await previewPlan(scout, DELETE_THREE))).applied).toBe(3);
  expect(listIds(api)).toBe('abbc');
  // Only lower bounds, which a busy machine cannot break.
  expect(Math.min(times[2] - times[1], times[3] - times[2])).toBeGreaterThan(950);
});

test('after a long limit, the refused write is in the new confirmation', async () => {
  const { api, scout } = await scoutOn(NOTES, refusingSecond(limit(300)));
  const stopped = await scout.confirm(await previewPlan(scout, DELETE_THREE));
  const error = { code: 'rate_limited', hint: expect.stringContaining('Wait 300 s'), details: { retry_after: 300 } };
  expect(stopped).toMatchObject({ applied: 1, failed: { write: 2, error }, not_sent: 2, confirmation: { count: 2 } });

  expect((await scout.confirm(toClaim(stopped.confirmation))).applied).toBe(2);
  expect(listIds(api)).toBe('abbc');
});

test.each([20, 60])('a plan can be cancelled while it waits for %i s', async (seconds) => {
  const { api, scout } = await scoutOn(NOTES, refusingSecond(limit(seconds)));
  const controller = new AbortController();
  const applying = scout.confirm(await previewPlan(scout, DELETE_THREE), { signal: controller.signal });
  await vi.waitFor(() => expect(api.requests).toHaveLength(2), PATIENTLY);
  setTimeout(() => controller.abort(), 50);
  expect(await applying).toMatchObject({ applied: 1, failed: { error: { code: 'cancelled' } }, not_sent: 2 });
  expect(listIds(api)).toBe('ab');
});

test('a write that may have been applied before the limit is not offered again', async () => {
  const answers = [{}, reply(500), limit(300)];
  const { scout } = await scoutOn(NOTES, () => answers.shift(), { idempotencyHeader: 'Idempotency-Key' });
  expect(await scout.confirm(await previewPlan(scout, DELETE_THREE))).toMatchObject({
    failed: { write: 2, error: { code: 'outcome_unknown', details: { retry_after: 300 } } },
    confirmation: { count: 1 },
  });
});
