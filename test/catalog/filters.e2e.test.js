import { describe, expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { overStdio } from '../support/clients.js';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { createScout, failureOf } from '../support/library.js';
import { body, NOTES, specOf, string } from '../support/specs.js';
import { everyId } from '../support/walk.js';

describe('filters', () => {
  test.each([
    [{ tags: ['Admin'] }, ['listKeys']],
    [{ tags: ['notes'], methods: ['get', 'DELETE'] }, ['deleteNote', 'getNote', 'listNotes']],
    [{ paths: ['/notes/*'], excludeMethods: ['put', 'delete'] }, ['getNote']],
    [{ excludePaths: ['/notes/**'] }, ['listKeys']],
    [{ operations: ['list*', 'PUT /notes/{id}'], excludeOperations: ['listKeys'] }, ['listNotes', 'replaceNote']],
    [{ descriptions: ['^internal'] }, ['listKeys']],
    [{ excludeDescriptions: ['a note'], excludeTags: ['admin'] }, ['listNotes']],
  ])('%j', async (filters, ids) => {
    expect(everyId(await createScout({ spec: NOTES, ...filters })).sort()).toEqual(ids);
  });

  test('one that matches nothing suggests what would', async () => {
    const hintFor = async (filters) => (await failureOf(createScout({ spec: NOTES, ...filters }))).hint;
    expect(await hintFor({ excludeTags: ['admn'] })).toContain('Did you mean admin');
    expect(await hintFor({ paths: ['/note/**'] })).toContain('/notes/**');
    expect(await hintFor({ tags: ['admin'], methods: ['post'] })).toContain('every kind');
  });

  test('an exclusion also finds a repeated id, a nested tag and a replaced description', async () => {
    const spec = specOf(
      {
        'GET /kept': { operationId: 'kept', tags: ['top'] },
        'GET /a': { operationId: 'twice', tags: ['top'] },
        'GET /b': { operationId: 'twice', tags: ['top'] },
        'GET /c': { tags: ['keys'] },
        'GET /d': { tags: ['top'], description: 'Internal.', 'x-mcp-description': 'Harmless.' },
      },
      { tags: [{ name: 'top' }, { name: 'admin', parent: 'top' }, { name: 'keys', parent: 'admin' }] },
    );
    const filters = { excludeOperations: ['twice'], excludeTags: ['admin'], excludeDescriptions: ['internal'] };
    expect(everyId(await createScout({ spec, ...filters }))).toEqual(['kept']);
  });

  test('an empty one does not pass for none', async () => {
    expect((await failureOf(createScout({ spec: NOTES, operations: [] }))).message).toContain('is empty');
    expect(await run(['list', fileWith(NOTES), '--tag', ''])).toMatchObject({ code: 2, stdout: '' });
  });

  test("outer settings add to an only API's exclusions and headers", async () => {
    const api = await startApi();
    const own = { spec: NOTES, baseUrl: api.url, excludeMethods: ['delete'], headers: { 'X-Tenant': 'a' } };
    const scout = await createScout({
      apis: { notes: own },
      excludeMethods: ['put', 'post'],
      headers: { 'X-Trace': 'b' },
    });
    expect(everyId(scout).sort()).toEqual(['getNote', 'listKeys', 'listNotes']);
    await scout.invoke({ operation: 'listNotes' });
    expect(api.requests[0].headers).toMatchObject({ 'x-tenant': 'a', 'x-trace': 'b' });
  });

  test('a hidden operation is absent from every tool and resource', async () => {
    const spec = structuredClone(NOTES);
    Object.assign(spec.paths['/admin/keys'].get, body('application/json', { $ref: '#/components/schemas/SigningKey' }));
    const list = fileWith('# Ours\r\n*Note\r\nlistNotes\r\n', 'ids.txt');
    const { client, call, invoke } = await overStdio([
      fileWith({ ...spec, components: { schemas: { SigningKey: string } } }),
      '--operation',
      `@${list}`,
      '--tools',
      'all',
    ]);
    const complete = (uri) =>
      client.complete({ ref: { type: 'ref/resource', uri }, argument: { name: 'id', value: '' } });
    const shown = [
      client.getInstructions(),
      await client.listTools(),
      await client.readResource({ uri: 'openapi://overview' }),
      await complete('openapi://operations/{+id}'),
      await complete('openapi://schemas/{name}'),
      await call('list_operations', {}),
      await call('search_operations', { query: 'signng keyz' }),
      (await call('search_operations', { query: 'listKeys | /admin/keys' })).results,
      (await invoke({ operation: 'listKeys' })).error.details,
    ];
    expect(JSON.stringify(shown)).not.toMatch(/admin|signing|listKeys/i);
    await expect(client.readResource({ uri: 'openapi://operations/listKeys' })).rejects.toThrow('no operation');
  });
});

test('filters that leave only writes are an error under --read-only', async () => {
  const { message } = await failureOf(createScout({ spec: NOTES, readOnly: true, methods: ['post'] }));
  expect(message).toContain('--read-only');
});
