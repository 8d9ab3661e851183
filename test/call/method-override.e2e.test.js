import { expect, test } from 'vitest';
import { failureOf } from '../support/library.js';
import { openShop } from '../support/shop.js';

test.each([
  ['the query', { params: { id: 1, _method: 'DELETE' } }],
  ['a form', { body: { _method: 'DELETE' } }],
  ['a form that is given as text', { body: 'name=a&%5Fmethod=DELETE' }],
  ["a form, in PHP's spelling", { body: { '.method': 'DELETE' } }],
  ['a JSON body', { operation: 'updateItem', body: { _method: 'DELETE' } }],
])('_method in %s cannot turn a write into a hidden one', async (_place, more) => {
  const { api, scout, plan } = await openShop(undefined, {
    excludeOperations: ['deleteItem'],
    validate: false,
    confirm: 'off',
  });
  const args = { operation: 'postItem', params: { id: 1 }, ...more };
  const code = `await call(...${JSON.stringify([args.operation, args.params, args.body ?? {}])})`;

  for (const work of [() => scout.invoke(args), () => plan(code)]) {
    expect((await failureOf(work)).message).toContain('could turn this write into an operation that cannot be called');
  }
  expect(api.requests).toEqual([]);
});

test('a stand-in cannot bring in an override', async () => {
  const { api, apply } = await openShop(() => ({ _method: 'DELETE' }), { excludeOperations: ['deleteItem'] });
  const { failed } = await apply("await call('updateItem', {id: 1}, await call('createItem', {}, {}))");
  expect(failed.error.message).toContain('could turn this write');
  expect(api.routes()).toEqual(['POST /items']);
});

test('where nothing is hidden, the override is sent, and the summary shows it first', async () => {
  const { api, scout, confirm } = await openShop();
  const args = { operation: 'postItem', params: { id: 1 }, body: { name: 'a', _method: 'PUT' } };
  const { confirmation } = await scout.invoke(args);
  expect(confirmation.summary).toBe('1 x POST /items/1 _method=PUT name=a');
  await confirm(confirmation);
  expect(api.requests[0].text).toBe('name=a&_method=PUT');
});
