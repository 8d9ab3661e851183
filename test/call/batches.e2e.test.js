import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { reply } from '../support/api.js';
import { failureOf, scoutOn } from '../support/library.js';
import { NOTES, param, specOf } from '../support/specs.js';

const inputs = (count) => Array.from({ length: count }, (_, id) => ({ params: { id: String(id) } }));

test('each input gets its own outcome, in order, a few at a time, over the shared params', async () => {
  let [running, most] = [0, 0];
  const handler = async ({ path, query }) => {
    most = Math.max(most, ++running);
    await sleep(path.endsWith('/0') ? 50 : 5);
    running--;
    return path.endsWith('/2') ? reply(404, { message: 'Gone' }) : { at: `${path} ${query.lang}` };
  };
  const { send } = await scoutOn(
    specOf({ 'GET /a/{id}': { operationId: 'op', parameters: [param('lang', 'query')] } }),
    handler,
  );
  const { results, failed } = await send({ operation: 'op', params: { lang: 'fr' }, each: inputs(20), select: 'at' });
  expect(results.slice(0, 4)).toMatchObject([
    { data: '/a/0 fr' },
    { data: '/a/1 fr' },
    { error: { code: 'upstream_error' } },
    { data: '/a/3 fr' },
  ]);
  expect([results.length, failed]).toEqual([20, 1]);
  expect(most).toBeLessThanOrEqual(4);
});

test('all are validated before any is sent', async () => {
  const { api, send } = await scoutOn(NOTES);
  expect(
    (await failureOf(send({ operation: 'getNote', each: [...inputs(3), { params: { idd: '1' } }] }))).message,
  ).toMatch(/^each\[3\]: .*Did you mean id/);
  expect((await failureOf(send({ operation: 'getNote', each: inputs(501) }))).message).toContain('500');
  expect(api.requests).toEqual([]);
});

test('500 writes get one confirmation that shows the count and the targets', async () => {
  const { api, scout } = await scoutOn(NOTES, () => ({ text: 'x'.repeat(200) }));
  const args = { operation: 'deleteNote', each: inputs(500) };
  const { confirmation } = await scout.invoke(args);
  expect(confirmation).toMatchObject({ count: 500, omitted: 500 - confirmation.requests.length });
  expect(confirmation.requests[1]).toMatchObject({ method: 'DELETE', url: `${api.url}/notes/1` });
  expect((await failureOf(scout.confirm({ ...args, each: inputs(499), token: confirmation.token }))).code).toBe(
    'confirmation_invalid',
  );
  expect(api.requests).toEqual([]);
  const result = await scout.confirm({ ...args, token: confirmation.token });
  expect(new Set(api.routes()).size).toBe(500);
  expect(result.results.map(({ status }) => status)).toEqual(Array(500).fill(200));
  for (const value of [confirmation, result]) expect(JSON.stringify(value).length).toBeLessThanOrEqual(20_000);
  expect((await scout.readResult({ result: result.truncated.result, select: '[499].data.text' })).data).toHaveLength(
    200,
  );
});

test('after a rate limit the rest is not sent, and says so', async () => {
  const { api, send } = await scoutOn(NOTES, (_request, _response, count) =>
    count < 3 ? {} : reply(429, undefined, { 'retry-after': '3600' }),
  );
  const { results, failed } = await send({ operation: 'deleteNote', each: inputs(30) });
  const unsent = results.flatMap(({ error }, id) => (error?.code === 'not_sent' ? `DELETE /notes/${id}` : []));
  expect([failed, unsent.length]).toEqual([28, 30 - api.requests.length]);
  expect(unsent.length).toBeGreaterThan(20);
  expect(api.routes().filter((route) => unsent.includes(route))).toEqual([]);
});

test('a shared body lies under the fields of each input, and is never dropped', async () => {
  const { api, send } = await scoutOn(NOTES);
  const [operation, due] = ['createNote', '2030-01-01T00:00:00Z'];
  await send({ operation, body: { text: 'all', due }, each: [{ body: { text: 'own' } }, {}] });
  expect(api.requests.map(({ text }) => text).sort()).toEqual(
    ['all', 'own'].map((text) => JSON.stringify({ text, due })),
  );
  const { message } = await failureOf(send({ operation, body: { due }, each: [{ body_text: '{"text":"a"}' }] }));
  expect(message).toContain('cannot be joined');
});

test('a preview that is cut still shows what tells the inputs apart', async () => {
  const { scout } = await scoutOn(NOTES);
  const body = Object.fromEntries(Array.from({ length: 99 }, (_, at) => [`setting_${at}`, 'the same for all']));
  const each = Array.from({ length: 12 }, (_, at) => ({ body: { text: `own ${at}` } }));
  const { confirmation } = await scout.invoke({ operation: 'createNote', body, each });
  expect(confirmation.requests.map(({ body }) => body.text)).toEqual(each.map(({ body }) => body.text));
});
