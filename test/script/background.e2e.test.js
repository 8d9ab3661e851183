import { describe, expect, test, vi } from 'vitest';
import { startOnce } from '../support/clean-up.js';
import { overHttp } from '../support/clients.js';
import { startHttp } from '../support/command.js';
import { ALICE, BOB, KEYS } from '../support/http-server.js';
import { createScout, failureOf } from '../support/library.js';
import {
  FIVE_WRITES,
  finish,
  previewPlan,
  shortDeadlineFlags,
  startHeldApi,
  THREE_READS,
  toClaim,
  withShortDeadline,
} from '../support/runs.js';
import { NOTES } from '../support/specs.js';

const ALL_TEXTS = ['note 1', 'note 2', 'note 3', 'note 4', 'note 5'];
const ALL_IDS = ['n1', 'n2', 'n3', 'n4', 'n5'];

async function open(getOptions) {
  const api = await startHeldApi();
  api.hold();
  return { api, scout: await createScout({ ...getOptions(api), cacheDir: false }) };
}

const withLongDeadline = (api) => ({ spec: NOTES, baseUrl: api.url });

describe('past the deadline', () => {
  test('a script goes on, and its handle gives the result as often as it is read', async () => {
    const { api, scout } = await open(withShortDeadline);
    const { running } = await scout.runScript({ code: THREE_READS });
    await api.waitUntilHolding();
    expect(await scout.readResult({ result: running.result })).toEqual({
      running: { result: running.result, done: 2 },
      note: expect.stringContaining('Do not start it again'),
    });

    api.release();
    const expected = { data: [{ id: 'a' }, { id: 'b' }, { id: 'slow' }] };
    expect(await finish(scout, { running })).toEqual(expected);
    expect(await scout.readResult({ result: running.result })).toEqual(expected);
    expect(api.requests).toHaveLength(3);
  });

  test('the error of a script reaches the caller who waits for it', async () => {
    const { api, scout } = await open(withShortDeadline);
    const started = await scout.runScript({ code: `await call('getNote', { id: 'slow' });\nthrow new Error('late');` });
    api.release();
    expect(await failureOf(finish(scout, started))).toMatchObject({
      code: 'script_error',
      message: expect.stringMatching(/line 2.*late/i),
    });
  });

  test('a plan goes on, and a repeated confirmation reports on it and sends nothing', async () => {
    const { api, scout } = await open(withShortDeadline);
    const claim = await previewPlan(scout);
    const { running } = await scout.confirm(claim);
    await api.waitUntilHolding();
    expect(await scout.confirm(claim)).toEqual({
      running: { result: running.result, done: 2, total: 5 },
      note: expect.stringContaining('already confirmed'),
    });

    api.release();
    const report = await finish(scout, { running });
    expect(report).toEqual({ applied: 5, data: ALL_IDS, result: expect.any(String) });
    expect(await scout.confirm(claim)).toEqual({ ...report, note: expect.stringContaining('Nothing was sent again') });
    expect(api.listWritten()).toEqual(ALL_TEXTS);
  });

  test('a call that has returned gets no more progress, and cancelling it or a wait stops nothing', async () => {
    const { api, scout } = await open(withShortDeadline);
    const cancellation = new AbortController();
    const options = { signal: cancellation.signal, onProgress: vi.fn() };
    const started = await scout.confirm(await previewPlan(scout), options);
    options.onProgress.mockClear();

    cancellation.abort();
    const waiting = scout.readResult({ result: started.running.result }, { signal: cancellation.signal });
    expect((await failureOf(waiting)).code).toBe('cancelled');

    api.release();
    expect((await finish(scout, started)).applied).toBe(5);
    expect(options.onProgress).not.toHaveBeenCalled();
  });

  test('an unknown handle does not invite the caller to send a plan again', async () => {
    const { scout } = await open(withLongDeadline);
    expect(await failureOf(scout.readResult({ result: 'run_unknown' }))).toMatchObject({
      code: 'unknown_result',
      hint: expect.stringContaining('which writes were applied'),
    });
  });
});

describe('within the deadline', () => {
  test('progress rises through the reads and then the writes of one call', async () => {
    const { api, scout } = await open((api) => ({ ...withLongDeadline(api), confirm: 'off' }));
    api.release();
    const seen = [];
    const code = `await call('getNote', { id: 'a' }); await call('getNote', { id: 'b' }); ${FIVE_WRITES}`;
    await scout.runScript({ code }, { onProgress: ({ done, total, message }) => seen.push([done, total, message]) });
    expect(seen).toEqual([
      [1, 1, '1 request so far'],
      [2, 2, '2 requests so far'],
      [3, 7, '1 of 5 writes'],
      [4, 7, '2 of 5 writes'],
      [5, 7, '3 of 5 writes'],
      [6, 7, '4 of 5 writes'],
      [7, 7, '5 of 5 writes'],
    ]);
  });

  test('cancelling a script ends its open request', async () => {
    const { api, scout } = await open(withLongDeadline);
    const cancellation = new AbortController();
    const failure = failureOf(scout.runScript({ code: THREE_READS }, { signal: cancellation.signal }));
    await api.waitUntilHolding();
    cancellation.abort();
    expect((await failure).code).toBe('cancelled');
    await vi.waitFor(() => expect(api.requests[2].socket.destroyed).toBe(true));
  });

  test('cancelling a plan lets the open write finish, and the rest can be confirmed', async () => {
    const { api, scout } = await open(withLongDeadline);
    const claim = await previewPlan(scout);
    const cancellation = new AbortController();
    const confirming = scout.confirm(claim, { signal: cancellation.signal });
    await api.waitUntilHolding();
    cancellation.abort();
    api.release();

    const report = await confirming;
    expect(report).toMatchObject({ applied: 3, failed: { write: 4 }, not_sent: 2, confirmation: { count: 2 } });
    expect(report.failed.error).toEqual({
      code: 'cancelled',
      message: 'The call was cancelled. Write 4 and those after it were not sent.',
    });
    expect(report.note).toBe('The applied writes stay, so do not run the whole script again.');
    expect(await scout.confirm(claim)).toEqual({ ...report, note: expect.stringContaining('already confirmed') });
    expect(api.listWritten()).toEqual(['note 1', 'note 2', 'note 3']);

    expect(await scout.confirm(toClaim(report.confirmation))).toMatchObject({ applied: 2, data: ALL_IDS });
    expect(api.listWritten()).toEqual(ALL_TEXTS);
  });
});

describe('over HTTP', () => {
  let api;
  let url;
  startOnce(async () => {
    api = await startHeldApi();
    ({ url } = await startHttp(shortDeadlineFlags(api), { env: KEYS }));
  });

  test('a run outlives its session, and only its own caller can read it', async () => {
    api.hold();
    const first = await overHttp(url, { token: ALICE, client: 'SDK 1' });
    const claim = await previewPlan(first);
    const started = await first.confirm(claim);
    await first.transport.terminateSession();

    const bob = await overHttp(url, { token: BOB });
    const expectRefusals = async () => {
      expect((await bob.call('read_result', { result: started.running.result })).error.code).toBe('unknown_result');
      expect((await bob.confirm(claim)).error.code).toBe('confirmation_invalid');
    };
    await expectRefusals();

    api.release();
    expect(await finish(await overHttp(url, { token: ALICE }), started)).toMatchObject({ applied: 5, data: ALL_IDS });
    await expectRefusals();
  });
});
