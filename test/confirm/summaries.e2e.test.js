import { expect, test } from 'vitest';
import { failureOf } from '../support/library.js';
import { openShop, SHOP } from '../support/shop.js';

const UPDATE = { operation: 'updateItem', params: { id: 'a' }, body: { name: 'New name' } };
const BATCH = { operation: 'deleteItem', each: [{ params: { id: 'a' } }, { params: { id: 'b' } }] };

test.each([
  ['a call', UPDATE, "1 x PATCH /items/a name='New name'", ['PATCH /items/a']],
  ['a batch', BATCH, '2 x DELETE /items/{id} {id}=(a|b)', ['DELETE /items/a', 'DELETE /items/b']],
])('%s is confirmed by its summary, or by its arguments', async (_kind, args, summary, routes) => {
  const { api, scout } = await openShop();
  const { confirmation } = await scout.invoke(args);
  const { token } = confirmation;
  expect(confirmation.summary).toBe(summary);

  expect((await failureOf(scout.confirm({ token }))).code).toBe('invalid_arguments');
  expect((await failureOf(scout.confirm({ ...args, token, summary: '1 x GET /a' }))).code).toBe('confirmation_invalid');
  expect((await failureOf(scout.confirm({ ...args, params: { id: 'c' }, each: undefined, token, summary }))).code).toBe(
    'confirmation_invalid',
  );
  expect(api.requests).toEqual([]);

  await scout.confirm({ token, summary });
  expect((await failureOf(scout.confirm({ token, summary }))).code).toBe('confirmation_invalid');
  expect(api.routes().sort()).toEqual(routes);

  await scout.confirm({ ...args, token: (await scout.invoke(args)).confirmation.token });
  expect(api.requests).toHaveLength(routes.length * 2);
});

test('a summary keeps the select, and the exact text of a body', async () => {
  const { api, scout, confirm } = await openShop(() => ({ id: 'a', more: 1 }));
  const text = '{"count": 12345678901234567890, "any": 1.50}';
  const { confirmation } = await scout.invoke({ operation: 'createItem', body_text: text, select: 'id' });
  expect((await confirm(confirmation)).data).toBe('a');
  expect(api.requests[0].text).toBe(text);
});

test('the results of a batch carry their inputs', async () => {
  const { scout, confirm } = await openShop(({ path }) => path);
  const { results } = await confirm((await scout.invoke(BATCH)).confirmation);
  expect(results).toMatchObject([
    { input: { params: { id: 'a' } }, data: '/items/a' },
    { input: { params: { id: 'b' } }, data: '/items/b' },
  ]);
});

test("a summary has the server's path, and no credential", async () => {
  const securitySchemes = {
    bearer: { type: 'http', scheme: 'bearer' },
    key: { type: 'apiKey', in: 'query', name: 'key' },
    session: { type: 'apiKey', in: 'cookie', name: 'session' },
  };
  const spec = { ...SHOP, components: { securitySchemes }, security: [{ bearer: [], key: [], session: [] }] };
  const auth = { bearer: 'secret-token-1234', key: 'secret-key-1234', session: 'secret-session-1234' };
  const options = { auth, headers: { 'X-Tenant-Key': 'secret-header-1234' }, baseUrl: 'http://127.0.0.1:1/api/v2/' };
  const { scout, plan } = await openShop(undefined, options, spec);

  const summary = '2 x DELETE /api/v2/items/{id} {id}=(a|b)';
  expect((await scout.invoke(BATCH)).confirmation.summary).toBe(summary);
  expect((await plan("for (const id of 'ab') await call('deleteItem', {id})")).confirmation.summary).toBe(summary);
});

test('a path value cannot add words to a summary', async () => {
  const { scout } = await openShop();
  const { confirmation } = await scout.invoke({ operation: 'deleteItem', params: { id: '{id}; 1 x GET /(a|b)' } });
  expect(confirmation.summary).toBe('1 x DELETE /items/%7Bid%7D%3B%201%20x%20GET%20%2F%28a%7Cb%29');
});
