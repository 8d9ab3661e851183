import { beforeAll, expect, test } from 'vitest';
import { createScout, failureOf } from './support/library.js';
import { SPECS } from './support/places.js';
import { HELD_OUT, labelled, ranksOf, shareWithin, TUNED } from './support/search-sets.js';
import { specOf } from './support/specs.js';

let github;
beforeAll(async () => {
  github = await createScout({ spec: SPECS.github });
});
const idsFor = (query, more) => github.search({ query, ...more }).results.map(({ id }) => id);

test.each([
  ['tuned on', TUNED, 0.72],
  ['kept aside', HELD_OUT, 0.7],
])('accuracy does not fall on the APIs %s', { timeout: 300_000 }, async (_name, apis, ownWords) => {
  const [worded, own] = [[], []];
  for (const api of apis) {
    const scout = await createScout({ spec: SPECS[api] });
    const routesFor = (query) => scout.search({ query }).results.map(({ route }) => route);
    worded.push(...ranksOf(labelled(api), (row) => routesFor(row.wordings[0])));
    own.push(...ranksOf(labelled(api), (row) => routesFor(row.query)));
  }
  expect(shareWithin(worded, 1)).toBeGreaterThanOrEqual(0.93);
  expect(shareWithin(worded, 5)).toBeGreaterThanOrEqual(0.98);
  expect(shareWithin(own, 5)).toBeGreaterThanOrEqual(ownWords);
});

test.each([
  ['pulls/list-files', 'pulls/list-files'],
  ['patch /repos/{owner}/{repo}/issues/{issue_number}', 'issues/update'],
  ['https://api.github.com/repos/nodejs/node/issues/42/comments?per_page=5', 'issues/list-comments'],
  ['DELETE https://github.example.com/api/v3/repos/a/b/labels/bug', 'issues/delete-label'],
  ['/repos/a/b/contents/docs/guide/intro.md', 'repos/get-content'],
  ['get file contents', 'repos/get-content'],
  ['craete relase', 'repos/create-release'],
  ['merge PR 77 in acme/web', 'pulls/merge'],
  ['frobnicate widget | list gists', 'gists/list'],
  ['create label | create milestone', 'issues/create-label'],
])('"%s" finds %s first', (query, id) => {
  expect(idsFor(query)[0]).toBe(id);
});

test('limit, method and group narrow it', async () => {
  expect(idsFor('issue', { limit: '3' })).toHaveLength(3);
  expect(
    github
      .search({ query: 'issue comment', method: 'delete', group: 'issues' })
      .results.every(({ id, route }) => id.startsWith('issues/') && route.startsWith('DELETE')),
  ).toBe(true);
  expect((await failureOf(() => idsFor('issue', { group: 'isues' }))).hint).toContain('Did you mean issues');
});

test('a weak or absent match says so, and offers terms and groups', () => {
  expect(github.search({ query: 'create issue' }).hint).toBeUndefined();
  expect(github.search({ query: 'zzqx' })).toEqual({
    results: [],
    hint: expect.stringMatching(/Nothing matches.*list_operations.*repos/),
  });
  expect(github.search({ query: 'list zebra giraffe milestoning' }).hint).toMatch(/weak.*zebra/);
});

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

test("a schema says where an id comes from, by the spec's links", async () => {
  const links = { next: { operationId: 'track', parameters: { code: '$response.body#/code' } } };
  const scout = await createScout({
    spec: specOf({
      'POST /orders': { operationId: 'order', responses: { 201: { description: 'OK', links } } },
      'GET /parcels/{code}': { operationId: 'track' },
    }),
  });
  expect(scout.describe({ operation: 'track' }).params).toContain('from order');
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
