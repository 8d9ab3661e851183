import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { HANDLED, startApi } from '../support/api.js';
import { startOnce } from '../support/clean-up.js';
import { YES } from '../support/clients.js';
import { startHttp } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { failureOf, scoutOn } from '../support/library.js';
import { toClaim } from '../support/runs.js';
import { NOTES } from '../support/specs.js';
import { callStateless } from '../support/stateless-calls.js';

const WRITE = { operation: 'createNote', body: { text: 'Buy milk' } };

describe('a repeated confirmation sends nothing, and tells', () => {
  async function confirmTwice(handler, write = WRITE) {
    const { api, scout } = await scoutOn(NOTES, handler);
    const claim = toClaim((await scout.invoke(write)).confirmation);
    const first = await scout.confirm(claim).catch((error) => error);
    return { api, first, second: await failureOf(scout.confirm(claim)) };
  }

  test('the reply to a write', async () => {
    const { api, second } = await confirmTwice(() => ({ id: 'n1' }));
    expect(second).toMatchObject({
      code: 'confirmation_invalid',
      message: expect.stringContaining('already sent'),
      details: { outcome: { status: 200, data: { id: 'n1' } } },
    });
    expect(api.requests).toHaveLength(1);
  });

  test('the replies to a batch', async () => {
    const each = [{ body: { text: 'a' } }, { body: { text: 'b' } }];
    const { api, first, second } = await confirmTwice(() => ({}), { operation: 'createNote', each });
    expect(first.results).toHaveLength(2);
    expect(second.details.outcome).toEqual(first);
    expect(api.requests).toHaveLength(2);
  });

  test('the refusal of the API', async () => {
    const { second } = await confirmTwice((_request, response) => {
      response.writeHead(422, { 'content-type': 'application/json' }).end('{"message": "Too long"}');
      return HANDLED;
    });
    expect(second.message).toContain('The API answered 422: Too long');
    expect(second.details.outcome.error.code).toBe('upstream_error');
  });

  test('that the outcome is unknown', async () => {
    const { api, first, second } = await confirmTwice((_request, response) => {
      response.destroy();
      return HANDLED;
    });
    expect([first.code, second.code]).toEqual(['outcome_unknown', 'outcome_unknown']);
    expect(api.requests).toHaveLength(1);
  });

  test('the reply to each of ten racing confirmations', async () => {
    const { api, scout } = await scoutOn(NOTES, () => ({ id: 'n1' }));
    const claim = toClaim((await scout.invoke(WRITE)).confirmation);
    const confirm = () => scout.confirm(claim).catch((error) => error.details.outcome);
    const replies = await Promise.all(Array.from({ length: 10 }, confirm));
    expect(replies).toEqual(Array(10).fill({ status: 200, data: { id: 'n1' } }));
    expect(api.requests).toHaveLength(1);
  });

  test('that a token which it does not know may have been used', async () => {
    const { scout } = await scoutOn(NOTES);
    const { hint } = await failureOf(scout.confirm({ token: 'ct_lost', summary: '1 x POST /notes' }));
    expect(hint).toContain('may have been applied');
  });
});

describe('a question', () => {
  let api;
  let url;
  const clock = fileWith('0', 'clock');
  startOnce(async () => {
    api = await startApi();
    const env = { CLOCK_FILE: clock, NODE_OPTIONS: `--import=${new URL('../support/clock.js', import.meta.url)}` };
    ({ url } = await startHttp([fileWith(NOTES), '--base-url', api.url], { env }));
  });

  const confirm = (claim, round) => callStateless(url, 'confirm_operation', claim, { canBeAsked: true, round });
  const answer = (claim, { requestState }, response = YES()) =>
    confirm(claim, { requestState, inputResponses: { confirm: response } });
  async function preview() {
    api.requests.length = 0;
    writeFileSync(clock, '0');
    return toClaim((await callStateless(url, 'invoke_operation', WRITE)).confirmation);
  }

  test('can be asked twice, and two answers send one write', async () => {
    const claim = await preview();
    const questions = [await confirm(claim), await confirm(claim)];
    expect((await answer(claim, questions[1])).status).toBe(200);
    expect((await answer(claim, questions[0])).error.details.outcome.status).toBe(200);
    expect(api.requests).toHaveLength(1);
  });

  test('is asked again if its answer is missing', async () => {
    const claim = await preview();
    const question = await confirm(claim);
    expect(await confirm(claim, { requestState: question.requestState })).toEqual(question);
    expect(api.requests).toEqual([]);
  });

  test('cannot be skipped, or answered with the state of another one', async () => {
    const [claim, other] = [await preview(), await preview()];
    await confirm(claim);
    expect((await callStateless(url, 'confirm_operation', claim)).error.code).toBe('confirmation_unavailable');
    expect((await answer(claim, await confirm(other))).error.code).toBe('confirmation_invalid');
    expect(api.requests).toEqual([]);
  });

  test('stays declined', async () => {
    const claim = await preview();
    const question = await confirm(claim);
    expect((await answer(claim, question, { action: 'decline' })).error.code).toBe('declined');
    expect((await answer(claim, question)).error.message).toContain('already said no');
    expect(api.requests).toEqual([]);
  });

  test('that is asked at the last moment can still be answered', async () => {
    const claim = await preview();
    writeFileSync(clock, String(9 * 60_000));
    const question = await confirm(claim);
    writeFileSync(clock, String(15 * 60_000));
    expect((await answer(claim, question)).status).toBe(200);
  });
});
