import { expect, test } from 'vitest';
import { createScout } from '../support/library.js';
import { NOTES, specOf } from '../support/specs.js';

test('accented and CJK text is found', async () => {
  const spec = specOf({
    'GET /a': { operationId: 'a', summary: 'Créer une dépense' },
    'GET /b': { operationId: 'b', description: 'ユーザーの一覧を取得します' },
    'GET /c': { operationId: 'c', summary: '查询订单列表' },
    'GET /d': { operationId: 'd', summary: 'Список заказов' },
  });
  const scout = await createScout({ spec });
  expect(
    ['depense', 'DÉPENSE', 'ユーザー一覧', '订单', 'заказов'].map((query) => scout.search({ query }).results[0]?.id),
  ).toEqual(['a', 'a', 'b', 'c', 'd']);
});

test('an operation with the summary of another is found by its path, and by another name for its thing', async () => {
  const spec = specOf({
    'GET /me/messages': { operationId: 'messages', summary: 'Get open extension' },
    'GET /me/chats/{id}/messages': { summary: 'List messages in a chat' },
    'GET /me/extensions': { summary: 'List extensions' },
  });
  expect((await createScout({ spec })).search({ query: 'list my emails' }).results[0].id).toBe('messages');
});

test('a read is found by the words that a write on its path has', async () => {
  const spec = specOf({
    'GET /blobs/{key}': { operationId: 'read', summary: 'Get a blob' },
    'PUT /blobs/{key}': { summary: 'Store a backup archive' },
  });
  expect((await createScout({ spec })).search({ query: 'get backup blob' }).results[0].id).toBe('read');
});

test.each(['Permanently deletes', 'This endpoint deletes', 'Use this API to delete', 'Allows you to delete'])(
  'the verb is seen in "%s …"',
  async (start) => {
    const spec = specOf({
      'POST /orders/new': { summary: 'Create a draft order' },
      'POST /orders/old': { operationId: 'drop', summary: `${start} an order that is a draft` },
    });
    expect((await createScout({ spec })).search({ query: 'remove draft order' }).results[0].id).toBe('drop');
  },
);

test('three words find a name that runs them together', async () => {
  const spec = specOf({
    'GET /parkingpermits': { operationId: 'a' },
    'GET /parkingpermitappeals': { operationId: 'b' },
  });
  expect((await createScout({ spec })).search({ query: 'list parking permit appeals' }).results[0].id).toBe('b');
});

test.each([
  ['an id', { query: 'replaceNote' }, 'replaceNote'],
  ['a URL', { query: 'DELETE https://api.example.com/notes/7' }, 'deleteNote'],
  ['misspelt words', { query: 'craete note' }, 'createNote'],
  ['a word and a method', { query: 'note', method: 'put' }, 'replaceNote'],
  ['a word and a group', { query: 'list', group: 'admin' }, 'listKeys'],
])('an operation is found by %s', async (_name, args, id) => {
  expect((await createScout({ spec: NOTES })).search(args).results[0].id).toBe(id);
});

test('a search that finds nothing points to list_operations', async () => {
  expect((await createScout({ spec: NOTES })).search({ query: 'zzqx' })).toEqual({
    results: [],
    hint: expect.stringContaining('list_operations'),
  });
});
