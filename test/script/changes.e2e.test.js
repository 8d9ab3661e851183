import { expect, test } from 'vitest';
import { openShop } from '../support/shop.js';

test('the preview and the question show a file edit as a diff, with no request of their own', async () => {
  const content = Buffer.from('name: web\nport: 80\n').toString('base64');
  const { api, plan, decline } = await openShop(() => ({ encoding: 'base64', content }));
  const { confirmation } = await plan(`
    for (const path of ['a.yml', 'ci/b.yml']) {
      const file = await call('getFile', {repo: 'web', path});
      await call('putFile', {repo: 'web', path}, {content: btoa(atob(file.content).replace('80', path.length))});
    }`);

  const diff = (port) => ['content (base64):', '@@ line 1', ' name: web', '-port: 80', `+port: ${port}`];
  const changes = ['Write 1:', ...diff(5), 'Write 2:', ...diff(8)];
  expect(confirmation.writes).toEqual([
    {
      operation: 'putFile',
      count: 2,
      params: { repo: 'web' },
      body: { content: '(see changes)' },
      each: { 'params.path': ['a.yml', 'ci/b.yml'] },
      changes,
    },
  ]);
  expect(await decline(confirmation)).toContain(['Changes from what the script read:', ...changes].join('\n  '));
  expect(api.routes()).toEqual(['GET /repos/web/files/a.yml', 'GET /repos/web/files/ci/b.yml']);
});

test('an item of a list that was read shows its fields before and after', async () => {
  const items = ['old', 'old', 'other', 'new'].map((name, index) => ({ id: index + 1, name }));
  const { plan } = await openShop(() => items);
  const { confirmation } = await plan(
    "for (const {id} of await all('listItems')) await call('updateItem', {id}, {name: 'new'})",
  );
  expect(confirmation.writes[0].changes).toEqual([
    'Writes 1-2:',
    'name: "old" -> "new"',
    'Write 3:',
    'name: "other" -> "new"',
  ]);
});

test.each([
  ['another item', "await call('getItem', {id: 1}); await call('updateItem', {id: 2}, {name: 'new'})"],
  ['another query', "await call('getItem', {id: 1, q: 'a'}); await call('updateItem', {id: 1, q: 'b'}, {name: 'new'})"],
  ['the list that gets a new item', "await call('listItems'); await call('createItem', {}, {name: 'new'})"],
])('what was read of %s is not shown as the state before', async (_name, code) => {
  const { plan } = await openShop(() => ({ name: 'old', data: [] }));
  expect((await plan(code)).confirmation.writes).toEqual([expect.not.objectContaining({ changes: expect.anything() })]);
});

test('after an earlier write to the same item, only the fields that it left alone are shown', async () => {
  const { plan } = await openShop(() => ({ id: 1, name: 'old', count: 1 }));
  const { confirmation } = await plan(`
    await call('getItem', {id: 1});
    await call('updateItem', {id: 1}, {name: 'new'});
    await call('updateItem', {id: 1}, {name: 'newer', count: 2});`);
  expect(confirmation.writes[0].changes).toEqual(['Write 1:', 'name: "old" -> "new"', 'Write 2:', 'count: 1 -> 2']);
});
