import { describe, expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { overStdio } from '../support/clients.js';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { body, NOTES, object, specOf, string } from '../support/specs.js';

describe('pinned tools', () => {
  test('have valid, unique names, plain schemas and true annotations', async () => {
    const union = object({
      a: { oneOf: [string, { type: 'integer' }] },
      b: { type: ['array', 'null'] },
      c: { $ref: '#/components/schemas/Self' },
    });
    const operations = {
      'GET /1': { operationId: 'a/b' },
      'GET /2': { operationId: 'a.b' },
      'GET /3': { operationId: 'read_result' },
      'GET /4': { operationId: `é${'x'.repeat(99)}` },
      'POST /5': { operationId: '5', 'x-mcp-tool-name': 'five', ...body('application/json', union) },
    };
    const { client } = await overStdio([
      fileWith(specOf(operations, { components: { schemas: { Self: union } } })),
      '--tools',
      'all',
      '--confirm',
      'off',
    ]);
    const pinned = (await client.listTools()).tools.slice(6);
    expect(pinned.map(({ name }) => name.replace(/_[\da-f]{8}$/, '_#'))).toEqual([
      'a_b',
      'a_b_#',
      'read_result_#',
      `e${'x'.repeat(54)}_#`,
      'five',
    ]);
    expect(pinned.map(({ annotations }) => annotations.readOnlyHint)).toEqual([true, true, true, true, false]);
    expect(pinned[4].inputSchema.properties.body.properties).toMatchObject({
      a: { type: 'string' },
      b: { type: 'array', items: {} },
      c: { type: 'object' },
    });
    expect(JSON.stringify(pinned)).not.toMatch(/"(\$ref|oneOf|anyOf)"/);
  });

  test('a pinned write gives the arguments for confirm_operation', async () => {
    const api = await startApi();
    const { call, confirm } = await overStdio([
      fileWith(NOTES),
      '--base-url',
      api.url,
      '--pin',
      'replaceNote',
      '--pin',
      'GET /notes/{id}',
    ]);
    await call('getNote', { id: '1' });
    const { confirmation } = await call('replaceNote', { params: { id: '2' }, body: { text: 'a' } });
    expect(api.routes()).toEqual(['GET /notes/1']);
    await confirm(confirmation.arguments);
    expect(api.routes()).toEqual(['GET /notes/1', 'PUT /notes/2']);
  });
});

test('--tools all is refused for 200 operations', async () => {
  const routes = Array.from({ length: 200 }, (_, index) => [`GET /things${index}`, {}]);
  const { code, stderr } = await run([fileWith(specOf(Object.fromEntries(routes))), '--tools', 'all']);

  expect(code).toBe(2);
  expect(stderr).toContain('--pin');
});
