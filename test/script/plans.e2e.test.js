import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { reply, startApi } from '../support/api.js';
import { overHttp, YES } from '../support/clients.js';
import { startHttp } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { ALICE, BOB, KEYS } from '../support/http-server.js';
import { createScout, failureOf } from '../support/library.js';
import { openShop, SHOP } from '../support/shop.js';

const DELETE_TWO = "for (const id of [1, 2]) await call('deleteItem', {id}); return 'done'";
const DELETED_TWO = ['DELETE /items/1', 'DELETE /items/2'];
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

test('a plan sends nothing until its token and its summary come back', async () => {
  const { api, scout, plan, confirm } = await openShop();
  const { confirmation } = await plan(DELETE_TWO);
  const { token, summary } = confirmation;
  expect(summary).toBe('2 x DELETE /items/{id} {id}=(1|2)');

  const stillWorks = { code: 'confirmation_invalid', hint: expect.stringContaining('the token still works') };
  expect((await failureOf(scout.confirm({ token }))).message).toBe('summary is required with a token.');
  expect(await failureOf(scout.confirm({ token, summary: '1 x DELETE /items/1' }))).toMatchObject(stillWorks);
  expect(await failureOf(scout.confirm({ token, summary: '' }))).toHaveProperty('hint');
  expect(await failureOf(scout.confirm({ token, operation: 'deleteItem', params: { id: 1 } }))).toMatchObject(
    stillWorks,
  );
  expect(await failureOf(scout.confirm({ token, summary, select: 'id' }))).toMatchObject(stillWorks);
  expect((await failureOf(scout.confirm({ token, summary, params: { id: 3 } }))).code).toBe('invalid_arguments');
  expect(api.requests).toEqual([]);

  expect(await confirm(confirmation)).toEqual({ applied: 2, data: 'done', result: expect.any(String) });
  expect(api.routes()).toEqual(DELETED_TWO);
});

test('over MCP, a no ends the token, another caller cannot use it, and a yes sends the plan once', async () => {
  const api = await startApi();
  const { url } = await startHttp([fileWith(SHOP), '--base-url', api.url], { env: KEYS });
  const refusing = await overHttp(url, { token: ALICE, answer: () => ({ action: 'decline' }) });
  const alice = await overHttp(url, { token: ALICE, answer: YES });
  const bob = await overHttp(url, { token: BOB, answer: YES });
  const preview = async () => {
    const { token, summary } = (await alice.call('run_script', { code: DELETE_TWO })).confirmation;
    return { token, summary };
  };

  const declined = await preview();
  expect((await refusing.confirm(declined)).error.code).toBe('declined');
  expect((await alice.confirm(declined)).error.code).toBe('confirmation_invalid');

  const claim = await preview();
  expect((await bob.confirm(claim)).error.code).toBe('confirmation_invalid');
  expect(api.requests).toEqual([]);

  await Promise.all(range(1, 10).map(() => alice.confirm(claim)));
  expect([...new Set(alice.questions.map(({ message }) => message))]).toEqual([
    `Send 2 requests to Test API?\n\n1. DELETE ${api.url}/items/1\n2. DELETE ${api.url}/items/2`,
  ]);
  expect((await bob.confirm(claim)).error.code).toBe('confirmation_invalid');
  expect(api.routes()).toEqual(DELETED_TWO);
});

test('ten racing confirmations send the plan once, and a later one gets the report', async () => {
  const { api, plan, confirm } = await openShop();
  const { confirmation } = await plan(DELETE_TWO);
  const results = await Promise.all(range(1, 10).map(() => confirm(confirmation).catch((error) => error)));

  expect(results.filter(({ applied, note }) => applied === 2 && !note)).toHaveLength(1);
  expect(await confirm(confirmation)).toMatchObject({
    applied: 2,
    note: 'This plan was already confirmed. Nothing was sent again.',
  });
  expect(api.routes()).toEqual(DELETED_TWO);
});

test.each(['token', 'off'])('with confirm %s, a script that throws leaves no plan', async (confirm) => {
  const { api, plan } = await openShop(undefined, { confirm });
  const failure = await failureOf(plan("await call('deleteItem', {id: 1});\nthrow new Error('No')"));
  expect(failure).toMatchObject({ code: 'script_error', message: expect.stringMatching(/^Line 2: .*No$/) });
  expect(JSON.stringify(failure)).not.toContain('token');
  expect(api.requests).toEqual([]);
});

test('after a failure at write 40 of 100, the new confirmation sends only the other 60', async () => {
  const handler = ({ path }) => (path === '/items/40' ? reply(409, { message: 'Locked' }) : {});
  const { api, apply, confirm, decline, plan } = await openShop(handler);
  const code = "for (let id = 1; id <= 100; id++) await call('deleteItem', {id})";

  const stopped = await apply(code);
  expect(stopped).toMatchObject({
    applied: 39,
    failed: {
      write: 40,
      operation: 'deleteItem',
      params: { id: 40 },
      error: { message: 'The API answered 409: Locked' },
    },
    not_sent: 60,
    confirmation: { count: 60, summary: '60 x DELETE /items/{id}' },
  });
  expect(api.requests).toHaveLength(40);
  expect((await confirm(stopped.confirmation)).applied).toBe(60);
  expect(api.routes()).toEqual(range(1, 100).map((id) => `DELETE /items/${id}`));

  const question = await decline((await plan(code)).confirmation);
  expect(question).toContain(`100 x DELETE /items/{id} {id}=(${range(1, 100).join('|')})`);
});

test('the rest of a stopped plan leaves out what depends on the failure, and shows the values that are known', async () => {
  const handler = ({ text }, _response, count) => (text.includes('bad') ? reply(422, {}) : { id: `i${count}` });
  const { api, apply, confirm, read } = await openShop(handler);
  const stopped = await apply(`
    const good = await call('createItem', {}, {name: 'good'});
    const bad = await call('createItem', {}, {name: 'bad'});
    const child = await call('updateItem', {id: bad.id}, {});
    await call('deleteItem', {id: child.id});
    await call('deleteItem', {id: good.nothing});
    const last = await call('updateItem', {id: good.id}, {});
    await call('postItem', {id: good.id}, {name: last.id});
    return [good.id, bad.id, last.id]`);

  expect(stopped).toMatchObject({ applied: 1, failed: { write: 2 }, not_sent: 5 });
  expect(stopped.confirmation.summary).toBe('1 x PATCH /items/i1; 1 x POST /items/i1 name=<write6.id>');
  expect((await read(stopped.result)).slice(2).map(({ error }) => error.message)).toEqual([
    'Not sent: it needs the result of write 2.',
    'Not sent: it needs the result of write 3.',
    'Not sent: <write1.nothing> leads to nothing.',
    'Not sent: the plan stopped before it.',
    'Not sent: the plan stopped before it.',
  ]);

  let question;
  const ask = (text) => {
    question = text;
    return true;
  };
  expect(await confirm(stopped.confirmation, { ask })).toMatchObject({
    applied: 2,
    data: ['i1', null, 'i3'],
    note: 'Writes 2-5 of the script did not succeed earlier, which data does not show. No value was found for <write2.id>.',
  });
  expect(question).toContain(`\n6. PATCH ${api.url}/items/i1 {}\n7. POST ${api.url}/items/i1 "name=<write6.id>"`);
  expect(api.routes().slice(2)).toEqual(['PATCH /items/i1', 'POST /items/i1']);
  expect(api.requests[3].text).toBe('name=i3');
});

test('a number beyond 2^53 in the return value does not lose the report', async () => {
  const { apply } = await openShop();
  expect(await apply("await call('deleteItem', {id: 1}); return 2 ** 60")).toMatchObject({ applied: 1, data: 2 ** 60 });
});

test('neighbours of one operation are grouped, and the preview stays within 2,000 bytes', async () => {
  const { plan, read } = await openShop();
  const update = (count) =>
    `for (let i = 1; i <= ${count}; i++) await call('updateItem', {id: 'item-' + i, q: 'x'}, {name: 'a', count: i});`;

  expect((await plan(`${update(2)} await call('deleteItem', {id: 'z'})`)).confirmation.writes).toEqual([
    {
      operation: 'updateItem',
      count: 2,
      params: { q: 'x' },
      body: { name: 'a' },
      each: { 'params.id': ['item-1', 'item-2'], 'body.count': [1, 2] },
    },
    { operation: 'deleteItem', count: 1, params: { id: 'z' } },
  ]);

  const { writes, count, note, result } = (await plan(update(200))).confirmation;
  const shownCount = writes[0].each['params.id'].length;
  expect(JSON.stringify(writes).length).toBeLessThanOrEqual(2000);
  expect(shownCount).toBeGreaterThan(100);
  expect([count, writes[0].omitted]).toEqual([200, 200 - shownCount]);
  expect(note).toContain(`writes shows ${shownCount} of 200 writes. All will be sent.`);
  expect((await read(result))[0]).toMatchObject({ write: 1, method: 'PATCH', body: { name: 'a', count: 1 } });
});

test('the audit log has the preview, a refusal, and two lines for each write that was sent', async () => {
  const auditLog = fileWith('', 'audit.jsonl');
  const handler = ({ path }) => (path === '/items/2' ? reply(409, {}) : {});
  const { api, plan, confirm } = await openShop(handler, { auditLog });
  const { confirmation } = await plan(`await call('getItem', {id: 1}); ${DELETE_TWO}`);
  await failureOf(confirm({ ...confirmation, summary: 'wrong' }));
  await confirm(confirmation, { ask: () => true });

  const log = readFileSync(auditLog, 'utf8');
  expect(log.trim().split('\n').map(JSON.parse)).toMatchObject([
    { event: 'read', operation: 'getItem', status: 200 },
    { event: 'preview', operation: 'deleteItem', count: 2 },
    { event: 'refused', operation: 'confirm_operation', error: 'confirmation_invalid' },
    { event: 'sending', url: `${api.url}/items/1`, confirmed: 'human' },
    { event: 'write', url: `${api.url}/items/1`, confirmed: 'human', status: 200 },
    { event: 'sending', url: `${api.url}/items/2` },
    { event: 'write', url: `${api.url}/items/2`, status: 409 },
  ]);
  expect(log).not.toContain(confirmation.token);
});

test('a plan over two APIs waits for confirmation if one of them needs it', async () => {
  const [first, second] = [await startApi(() => ({ id: 'i1' })), await startApi()];
  const apis = { a: { spec: SHOP, baseUrl: first.url, confirm: 'off' }, b: { spec: SHOP, baseUrl: second.url } };
  const scout = await createScout({ apis, cacheDir: false });
  const code = "const {id} = await call('a:createItem', {}, {}); await call('b:deleteItem', {id})";

  const { token, summary } = (await scout.runScript({ code })).confirmation;
  expect([summary, first.requests]).toEqual(['1 x POST a:/items; 1 x DELETE b:/items/<write1.id>', []]);
  await scout.confirm({ token, summary });
  expect([first.routes(), second.routes()]).toEqual([['POST /items'], ['DELETE /items/i1']]);
});
