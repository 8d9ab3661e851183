import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { describe, expect, test, vi } from 'vitest';
import { startApi } from './support/api.js';
import { overStdio } from './support/clients.js';
import { run } from './support/command.js';
import { fileWith, folderWith } from './support/files.js';
import { createScout, failureOf, scoutOn } from './support/library.js';
import { SPECS } from './support/places.js';
import { body, NOTES, object, param, specOf, string } from './support/specs.js';
import { everyId } from './support/walk.js';

const overlay = (...actions) => ({ overlay: '1.0.0', info: { title: 'Test', version: '1' }, actions });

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

describe('extensions and overlays', () => {
  const spec = specOf({
    'POST /query': { operationId: 'query', 'x-mcp-confirm': false },
    'POST /find': { operationId: 'find' },
    'GET /reset': {
      operationId: 'reset',
      summary: 'Old',
      parameters: [param('a', 'query'), param('b', 'query'), param('c', 'query')],
    },
  });

  test("only the user's overlay can make a write a read", async () => {
    const mine = overlay(
      { target: "$.paths['/find'].post", update: { 'x-mcp-confirm': false } },
      { target: '$.paths.*.get', update: { 'x-mcp-confirm': true } },
    );
    const writesWith = async (overlays) => {
      const scout = await createScout({ spec, overlays });
      return everyId(scout)
        .filter((operation) => scout.describe({ operation }).mutating)
        .sort();
    };
    expect(await writesWith([])).toEqual(['find', 'query']);
    expect(await writesWith([mine])).toEqual(['query', 'reset']);
  });

  test('an overlay updates, appends and removes', async () => {
    const warnings = [];
    const mine = overlay(
      {
        target: "$.paths['/reset'].get",
        update: { 'x-mcp-description': 'Start afresh.', 'x-mcp-keywords': ['tabula rasa'] },
      },
      { target: "$.paths['/reset'].get.parameters[?@.name != 'b']", remove: true },
      { target: "$.paths['/reset'].get.parameters", update: param('d', 'query') },
      { target: "$.paths['/find'].post", update: { 'x-mcp-hidden': true } },
      { target: "$.paths['/gone']", remove: true },
    );
    const scout = await createScout({ spec, overlays: [mine], onWarning: (message) => warnings.push(message) });
    expect(scout.describe({ operation: 'reset' })).toMatchObject({
      description: 'Start afresh.',
      params: '{b?: string, d?: string}',
    });
    expect(scout.search({ query: 'tabula rasa' }).results[0].id).toBe('reset');
    expect(everyId(scout)).not.toContain('find');
    expect(warnings).toEqual([expect.stringMatching(/action 5.*matches nothing/)]);
  });

  test('an exemption in the settings is not remembered by the cache', async () => {
    const [path, cacheDir] = [fileWith(spec), folderWith()];
    expect(
      (await createScout({ spec: path, cacheDir, treatAsRead: ['find'] })).describe({ operation: 'find' }).mutating,
    ).toBe(false);
    expect((await createScout({ spec: path, cacheDir })).describe({ operation: 'find' }).mutating).toBe(true);
  });
});

describe('several APIs', () => {
  test('GitHub and Stripe share the six tools, and keep their credentials apart', async () => {
    const [github, stripe] = [await startApi(), await startApi()];
    const apis = {
      github: { spec: SPECS.github, baseUrl: github.url, token: `\${GH}` },
      stripe: { spec: SPECS.stripe, baseUrl: stripe.url, token: `\${SK}` },
      gone: { spec: 'missing.json' },
      keyless: { spec: SPECS.slack, token: `\${UNSET}` },
    };
    const folder = folderWith({
      'config.json': { version: 1, apis },
      'keys.env': 'GH=github-token\nexport SK="stripe-token"\n',
    });
    const { client, call, invoke, log } = await overStdio([
      '--config',
      join(folder, 'config.json'),
      '--env-file',
      join(folder, 'keys.env'),
    ]);
    const first = async (args) => (await call('search_operations', args)).results[0];
    expect(await first({ query: 'refund a charge' })).toMatchObject({
      id: expect.stringMatching(/^stripe:/),
      route: expect.stringMatching(/^POST .*refund/),
    });
    expect((await first({ query: 'merge a pull request' })).id).toBe('github:pulls/merge');
    expect((await first({ query: 'list events', api: 'stripe' })).id).toBe('stripe:GetEvents');
    expect(countTokens(JSON.stringify({ tools: (await client.listTools()).tools }))).toBeLessThanOrEqual(1400);
    expect((await call('list_operations', {})).groups).toEqual([
      { name: 'github', count: 1234 },
      { name: 'stripe', count: 452 },
    ]);
    expect((await call('list_operations', { group: 'stripe:refunds' })).operations[0].id).toBe('stripe:GetRefunds');
    await invoke({ operation: 'github:GET /user' });
    await invoke({ operation: 'GetBalance' });
    expect([github, stripe].map(({ requests }) => requests.map(({ headers }) => headers.authorization))).toEqual([
      ['Bearer github-token'],
      ['Bearer stripe-token'],
    ]);
    expect(log()).toMatch(/gone is left out.*missing\.json.*keyless is left out.*UNSET/s);
    expect((await invoke({ operation: 'gone:anything' })).error.message).toContain('could not be loaded');
  });

  test('a name that two have needs its API, and the stricter write policy wins', async () => {
    const { url: baseUrl, requests } = await startApi();
    const scout = await createScout({
      confirm: 'token',
      apis: { a: { spec: NOTES, baseUrl, confirm: 'off' }, b: { spec: NOTES, baseUrl, readOnly: true } },
    });
    expect((await failureOf(scout.invoke({ operation: 'listNotes' }))).hint).toBe('Write a:listNotes or b:listNotes.');
    expect(await scout.invoke({ operation: 'deleteNote', params: { id: '1' } })).toHaveProperty('confirmation');
    expect(requests).toEqual([]);
  });

  test('an unscoped credential is an error', async () => {
    const config = fileWith({ apis: { a: { spec: fileWith(NOTES) }, b: { spec: fileWith(NOTES) } } }, 'config.json');
    expect(await run(['list', '--config', config], { env: { OPENAPI_SCOUT_TOKEN: 't' } })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('OPENAPI_SCOUT_TOKEN does not say which API'),
    });
  });
});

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
    const pinned = (await client.listTools()).tools.slice(5);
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

  test('too many are refused', async () => {
    expect(await run([SPECS.stripe, '--tools', 'all'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--pin'),
    });
  });
});

test('resources, prompts and completions work on GitHub, within the limits', async () => {
  const { client } = await overStdio(
    [SPECS.github, '--instructions', fileWith('Prefer the acme organisation.', 'advice.md')],
    { client: 'SDK 1' },
  );
  expect(client.getInstructions()).toContain('Prefer the acme organisation.');
  expect((await client.listResourceTemplates()).resourceTemplates.map(({ uriTemplate }) => uriTemplate)).toEqual([
    'openapi://operations/{+id}',
    'openapi://schemas/{name}',
  ]);
  for (const [uri, wanted] of [
    ['overview', '"operations":1234'],
    ['operations/issues/create', 'POST /repos/{owner}/{repo}/issues'],
    ['schemas/repository', 'full_name'],
    ['schemas/issue?path=schema.user', 'login'],
  ]) {
    const [{ text }] = (await client.readResource({ uri: `openapi://${uri}` })).contents;
    expect(text).toContain(wanted);
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(8000);
  }
  const promptText = async (name, args) => (await client.getPrompt({ name, arguments: args })).messages[0].content.text;
  expect(await promptText('describe-api', {})).toContain('"name":"issues"');
  expect(await promptText('explore-endpoint', { operation: 'pulls/merge' })).toContain('merge_method');
  const completed = async (value) =>
    (
      await client.complete({
        ref: { type: 'ref/prompt', name: 'explore-endpoint' },
        argument: { name: 'operation', value },
      })
    ).completion.values[0];
  expect([await completed('pulls/mer'), await completed('merge pull request')]).toEqual(['pulls/merge', 'pulls/merge']);
});

test.each(['SDK 1', 'SDK 2, 2026'])(
  '--watch reloads for %s, voids tokens, and keeps the last good version',
  async (kind) => {
    const [api, spec] = [await startApi(), fileWith(NOTES)];
    let changes = 0;
    const options = { listChanged: { tools: { onChanged: () => changes++ } } };
    const { call, preview, confirm, log } = await overStdio([spec, '--base-url', api.url, '--watch'], {
      client: kind,
      options,
    });
    const previewed = await preview({ operation: 'deleteNote', params: { id: '1' } });
    writeFileSync(
      spec,
      JSON.stringify({
        ...NOTES,
        paths: { ...NOTES.paths, ...specOf({ 'GET /new': { operationId: 'fresh' } }).paths },
      }),
    );
    await vi.waitFor(() => expect(changes).toBeGreaterThan(0), 20_000);
    expect((await confirm(previewed)).error.code).toBe('confirmation_invalid');
    writeFileSync(spec, '{"openapi": ');
    await vi.waitFor(() => expect(log()).toContain('last good version stays'), 20_000);
    expect((await call('get_operation_schema', { operation: 'fresh' })).id).toBe('fresh');
    expect(api.requests).toEqual([]);
  },
);

test('an overlay reaches a path item where it is defined, and tells of its own slips', async () => {
  const pathItems = { A: specOf({ 'GET /a': { operationId: 'secret' } }).paths['/a'] };
  const spec = { ...specOf({ 'GET /b': { operationId: 'open' } }), components: { pathItems } };
  spec.paths['/a'] = { $ref: '#/components/pathItems/A' };
  const warnings = [];
  const withActions = (...actions) =>
    createScout({
      spec: structuredClone(spec),
      overlays: [overlay(...actions)],
      onWarning: (message) => warnings.push(message),
    });
  const scout = await withActions(
    { target: '$.components.pathItems.A.get', update: { 'x-mcp-hidden': true } },
    { target: "$.paths['/b'].get", update: { 'x-mcp-hiden': true } },
  );
  expect([everyId(scout), warnings]).toEqual([['open'], [expect.stringContaining('Did you mean x-mcp-hidden')]]);
  expect((await failureOf(withActions({ target: '$.info', update: {}, remove: 'true' }))).message).toContain(
    '"remove"',
  );
});

test('--watch voids tokens when a header changes, and keeps a spec whose other file breaks', async () => {
  const api = await startApi();
  const configWith = (tenant) => `spec: spec.json\nbaseUrl: ${api.url}\nheaders: {X-Tenant: ${tenant}}\n`;
  const spec = { ...NOTES, paths: { '/notes': { $ref: 'notes.json' }, '/admin/keys': NOTES.paths['/admin/keys'] } };
  const folder = folderWith({ 'c.yaml': configWith('one'), 'spec.json': spec, 'notes.json': NOTES.paths['/notes'] });
  const { call, preview, confirm, log } = await overStdio(['--config', join(folder, 'c.yaml'), '--watch']);
  const edit = (name, text, said) => {
    writeFileSync(join(folder, name), text);
    return vi.waitFor(() => expect(log()).toMatch(said), 20_000);
  };
  const previewed = await preview({ operation: 'createNote', body: { text: 'a' } });
  await edit(
    'c.yaml',
    `${configWith('two')}serverKeys: [another-key]`,
    /serverKeys takes effect only after a restart.*Reloaded/s,
  );
  expect([(await confirm(previewed)).error.code, api.requests]).toEqual(['confirmation_invalid', []]);
  await edit('notes.json', '{"get": ', /stays, since .*notes.json cannot be loaded/);
  await edit('spec.json', JSON.stringify({ ...NOTES, paths: undefined }), /has no operations/);
  expect((await call('get_operation_schema', { operation: 'createNote' })).id).toBe('createNote');
});

test('x-mcp-confirm guards a whole path, and an overlay is told where an extension does nothing', async () => {
  const warnings = [];
  const actions = [
    { target: "$.paths['/notes/{id}']", update: { 'x-mcp-confirm': true } },
    { target: "$.paths['/notes'].get.parameters[0]", update: { 'x-mcp-hidden': true, 'x-mcp-description': 'A page' } },
  ];
  const { api, scout } = await scoutOn(structuredClone(NOTES), undefined, {
    overlays: [overlay(...actions)],
    onWarning: (message) => warnings.push(message),
  });
  expect(await scout.invoke({ operation: 'getNote', params: { id: '1' } })).toHaveProperty('confirmation');
  expect([api.requests, warnings]).toEqual([[], [expect.stringContaining('x-mcp-hidden has no effect there')]]);
});

test('filters that leave only writes are an error under --read-only', async () => {
  const { message } = await failureOf(createScout({ spec: NOTES, readOnly: true, methods: ['post'] }));
  expect(message).toContain('--read-only');
});

test('--watch applies readOnly though a write is pinned', async () => {
  const config = 'spec: spec.json\npins: [deleteNote]\n';
  const folder = folderWith({ 'c.yaml': config, 'spec.json': NOTES });
  const { call, log } = await overStdio(['--config', join(folder, 'c.yaml'), '--watch']);
  expect((await call('get_operation_schema', { operation: 'createNote' })).id).toBe('createNote');
  writeFileSync(join(folder, 'c.yaml'), `${config}readOnly: true`);
  await vi.waitFor(() => expect(log()).toMatch(/deleteNote is left out.*Reloaded/s), 20_000);
  expect((await call('get_operation_schema', { operation: 'createNote' })).error.code).toBe('unknown_operation');
});
