import { expect, test } from 'vitest';
import { createScout, failureOf, scoutOn } from '../support/library.js';
import { FIVE_WRITES, finish, startHeldApi, withShortDeadline } from '../support/runs.js';
import { NOTES } from '../support/specs.js';

test('select on the handle of a run takes its whole data, and keeps what says that it wrote', async () => {
  const api = await startHeldApi();
  api.hold();
  const scout = await createScout({ ...withShortDeadline(api), confirm: 'off', cacheDir: false });
  const started = await scout.runScript({
    code: FIVE_WRITES.replace('ids;', "[...Array(9000).fill('text'), ...ids];"),
  });
  const { result } = started.running;
  expect((await scout.readResult({ result, select: '[-1]' })).running.result).toBe(result);

  api.release();
  expect((await finish(scout, started)).truncated).toBeDefined();
  expect(await scout.readResult({ result, select: '[-1]' })).toEqual({
    applied: 5,
    data: 'n5',
    result: expect.any(String),
  });
  expect((await scout.readResult({ result, select: 'missing' })).truncated.note).toContain('select matched nothing');
});

test('the handle of a run takes no cursor', async () => {
  const { scout } = await scoutOn(NOTES);
  expect((await failureOf(scout.readResult({ result: 'run_a', cursor: '1' }))).code).toBe('invalid_arguments');
});
