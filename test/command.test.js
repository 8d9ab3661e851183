import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { reply, startApi } from './support/api.js';
import { run, runProgram } from './support/command.js';
import { fileWith, folderWith } from './support/files.js';
import { createScout } from './support/library.js';
import { CLI, ROOT } from './support/places.js';
import { binary, body, NOTES, object, param, specOf, string } from './support/specs.js';
import { everyId } from './support/walk.js';

test('demo shows a client reading, previewing and confirming, on an API with state', async () => {
  const { code, stdout } = await run(['demo']);
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /search_operations.*"urgent":1.*get_operation_schema.*"confirmation".*confirm_operation.*"status":201.*"urgent":2/s,
  );
});

test('help, version and mistakes have the right exit codes', async () => {
  const spec = fileWith(NOTES);
  const cases = [
    ['--help'],
    ['--version'],
    ['call', '--help'],
    [],
    ['serch', 'a'],
    ['list', spec, '--colour'],
    [spec, '--confirm', 'humen'],
    ['list', 'missing.json'],
    ['schema', spec, 'getNot'],
  ];
  const runs = await Promise.all(cases.map((args) => run(args)));
  expect(runs.map(({ code }) => code)).toEqual([0, 0, 0, 2, 2, 2, 2, 2, 1]);
  expect(runs[0].stdout).toContain('Examples:');
  expect([runs[4].stderr, runs[6].stderr, runs[8].stderr]).toEqual(
    ['"search"', 'Did you mean human', 'Did you mean getNote'].map((text) => expect.stringContaining(text)),
  );
});

test("search, list and schema print for people, and with --json the tool's result", async () => {
  const [spec, scout] = [fileWith(NOTES), await createScout({ spec: NOTES })];
  const cases = [
    [['search', spec, 'create', 'note'], scout.search({ query: 'create note' })],
    [['list', spec, 'notes'], scout.list({ group: 'notes' })],
    [['schema', spec, 'POST', '/notes'], scout.describe({ operation: 'createNote' })],
  ];
  for (const [args, result] of cases) {
    expect((await run(args)).stdout).toMatch(/createNote.*POST \/notes\n.*Create a note/s);
    expect(JSON.parse((await run([...args, '--json'])).stdout)).toEqual(result);
  }
  expect((await run(['list', '-'], { input: JSON.stringify(NOTES) })).stdout).toContain('5  notes');
});

describe('call', () => {
  test('takes parameters and fields as name=value, and prints the data', async () => {
    const api = await startApi(({ path }) => (path.endsWith('404') ? reply(404, { message: 'Gone' }) : { id: 1 }));
    const call = (...args) => run(['call', fileWith(NOTES), ...args, '--base-url', api.url]);
    expect(await call('replaceNote', 'id=a=b', 'text=Hi', '--yes', '--select', 'id')).toMatchObject({
      code: 0,
      stdout: '1\n',
    });
    await call('createNote', '--body', `@${fileWith('\ufeff{"text": "é"}')}`, '--yes');
    expect(api.requests.map(({ url, text }) => [url, text])).toEqual([
      ['/notes/a%3Db', '{"text":"Hi"}'],
      ['/notes', '{"text": "é"}'],
    ]);
    expect(await call('getNote', 'id=404')).toMatchObject({ code: 1, stderr: expect.stringContaining('404: Gone') });
  });

  test('sends no write without --yes or a terminal, whatever the variables say', async () => {
    const api = await startApi();
    const env = { OPENAPI_SCOUT_YES: '1', OPENAPI_SCOUT_CONFIRM: 'off' };
    const { code, stderr } = await run(['call', fileWith(NOTES), 'deleteNote', 'id=1', '--base-url', api.url], {
      env,
      input: 'y\n',
    });
    expect([code, stderr]).toEqual([2, expect.stringMatching(/DELETE http.*--yes/s)]);
    expect(api.requests).toEqual([]);
  });

  test.runIf(process.platform === 'linux').each([
    ['y', 0, 1],
    ['n', 1, 0],
  ])('asks at a terminal, and %s decides', async (answer, code, count) => {
    const api = await startApi();
    const line = [process.execPath, CLI, 'call', fileWith(NOTES), 'deleteNote', 'id=1', '--base-url', api.url]
      .map((word) => `'${word}'`)
      .join(' ');
    const result = await runProgram('script', ['-qec', line, '/dev/null'], { input: `${answer}\n` });
    expect([result.code, api.requests.length, result.stdout]).toEqual([
      code,
      count,
      expect.stringContaining('Send? [y/N]'),
    ]);
  });

  test.each([
    ['application/json', object({ text: string }), 'text=it\'s $(touch hacked) `touch hacked` "é"'],
    ['multipart/form-data', object({ file: binary }), 'file=@data.bin'],
  ])('--dry-run prints a curl command that sends the same %s', async (type, schema, field) => {
    const [api, cwd] = [await startApi(), folderWith({ 'data.bin': Buffer.from([0, 255, 39]) })];
    const spec = specOf({
      'POST /a/{id}': { operationId: 'a', parameters: [param("X-It's", 'header')], ...body(type, schema) },
    });
    const args = [
      'call',
      fileWith(spec),
      'a',
      "id='; touch hacked; '",
      "X-It's=$(touch hacked)",
      field,
      '--base-url',
      api.url,
    ];
    const { stdout } = await run([...args, '--dry-run'], { cwd });
    expect(api.requests).toEqual([]);
    await runProgram('sh', ['-c', stdout], { cwd });
    await run([...args, '--yes'], { cwd });
    const [byCurl, byUs] = api.requests.map(({ url, bytes, headers }) => [
      url,
      bytes,
      headers['content-type'],
      headers["x-it's"],
    ]);
    expect(byCurl).toEqual(byUs);
    expect([byCurl.length, existsSync(join(cwd, 'hacked'))]).toEqual([4, false]);
  });
});

test('explore searches, shows and calls, and asks before a write', async () => {
  const api = await startApi();
  const input = [
    'make a note',
    'schema getNote',
    'schema nope',
    'call createNote text="Buy milk"',
    'n',
    'call createNote --body \'{"text": "Tea"}\'',
    'y',
    'exit',
  ].join('\n');
  const { code, stdout, stderr } = await run(['explore', fileWith(NOTES), '--base-url', api.url], { input });
  expect([code, stdout, stderr]).toEqual([
    0,
    expect.stringMatching(/createNote.*id: string.*Buy milk.*"ok": true/s),
    expect.stringContaining('no operation "nope"'),
  ]);
  expect(api.requests.map(({ text }) => text)).toEqual(['{"text": "Tea"}']);
});

describe('settings', () => {
  const urlWith = async (args, options) =>
    JSON.parse((await run(['call', 'listNotes', '--dry-run', '--json', ...args], options)).stdout).request.url;

  test('a flag wins over a variable, and a variable over the config, whose paths count from its folder', async () => {
    const config = [
      '--config',
      join(
        folderWith({
          'c/config': Buffer.from('\ufeffspec: ../spec.json\r\nbaseUrl: https://config.example.com\r\n', 'utf16le'),
          'spec.json': NOTES,
        }),
        'c/config',
      ),
    ];
    const env = { OPENAPI_SCOUT_BASE_URL: 'https://variable.example.com' };
    const urls = await Promise.all([
      urlWith(config),
      urlWith(config, { env }),
      urlWith([...config, '--base-url', 'https://flag.example.com'], { env }),
    ]);
    expect(urls).toEqual(['config', 'variable', 'flag'].map((name) => `https://${name}.example.com/notes`));
  });

  test.each([
    ['readonly: true', 'Did you mean readOnly'],
    ['exclude-tag: [admin]', 'Did you mean excludeTags'],
    ['apis: {a: {spec: a, tokn: t}}', 'Did you mean token'],
    ['timeout: soon', 'must be a number'],
    ['version: 2', 'upgrade'],
    ['readOnly: true\nreadOnly: false', 'duplicated'],
    [`token: \${NOT_SET}`, 'NOT_SET'],
  ])('%j is explained', async (text, message) => {
    expect(await run(['list', fileWith(NOTES), '--config', fileWith(text, 'config.yaml')])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  });

  test('a config of format 1 opens, and fits the published schema', async () => {
    const text = readFileSync(join(ROOT, 'fixtures/stored/config-1.yaml'), 'utf8');
    const validate = new Ajv({ allowUnionTypes: true }).compile(
      JSON.parse(readFileSync(join(ROOT, 'config.schema.json'), 'utf8')),
    );
    expect([validate(yaml.load(text)), validate({ readonly: true })]).toEqual([true, false]);
    const folder = folderWith({ 'config.yaml': text, 'notes.json': NOTES });
    const { stdout } = await run(['list', '--json', '--config', join(folder, 'config.yaml')], {
      env: { NOTES_TOKEN: 'token' },
    });
    expect(JSON.parse(stdout).groups).toEqual([
      { name: 'notes', count: 4 },
      { name: 'archive', count: 3 },
    ]);
  });
});

test('info counts operations, and names the variables for each scheme', async () => {
  const spec = fileWith({
    ...NOTES,
    servers: [{ url: 'https://api.example.com' }],
    components: { securitySchemes: { myKey: { type: 'apiKey', in: 'header', name: 'X-Key' } } },
  });
  expect((await run(['info', spec])).stdout).toMatch(
    /6: 3 GET.*notes \(5\).*api\.example\.com.*OPENAPI_SCOUT_API_KEY.*OPENAPI_SCOUT_AUTH_MY_KEY.*one tool per endpoint/s,
  );
});

describe('export', () => {
  const exported = async (spec, ...flags) => (await run(['export', spec, ...flags])).stdout;

  test('openapi is self-contained, has only what the filters leave, and describes the same', async () => {
    const spec = specOf(
      {
        'POST /a': { operationId: 'a', ...body('application/json', { $ref: 'pet.json' }) },
        'POST /b': body('application/json', { $ref: '#/components/schemas/Secret' }),
      },
      { components: { schemas: { Secret: string } } },
    );
    spec.paths['/a'].parameters = [{ $ref: 'parts.json#/Limit' }];
    const path = join(
      folderWith({
        'spec.json': spec,
        'pet.json': object({ friend: { $ref: 'pet.json' }, default: { $ref: 'parts.json#/Name' } }),
        'parts.json': { Name: string, Limit: param('limit', 'query') },
      }),
      'spec.json',
    );
    const text = await exported(path, '--operation', 'a');
    expect(new Set(text.match(/"\$ref": .*"/g))).toEqual(
      new Set(['pet', 'Name'].map((name) => `"$ref": "#/components/schemas/${name}"`)),
    );
    expect(text).not.toMatch(/Secret|x-scout/);
    const [smaller, whole] = await Promise.all([createScout({ spec: text }), createScout({ spec: path })]);
    expect(everyId(smaller).map((operation) => smaller.describe({ operation }))).toEqual([
      whole.describe({ operation: 'a' }),
    ]);
    expect((await run(['validate', fileWith(text)])).code).toBe(0);
  });

  test('tools and skill', async () => {
    expect(
      JSON.parse(await exported(fileWith(NOTES), '--format', 'tools', '--read-only')).tools.map(({ name }) => name),
    ).toEqual(['listNotes', 'getNote', 'listKeys']);
    const [, front, rest] = (await exported(fileWith(NOTES), '--format', 'skill')).split('---\n');
    expect(yaml.load(front)).toEqual({ name: 'test-api', description: expect.stringContaining('notes') });
    expect(rest).toMatch(/`listNotes`.*page by `page`.*OPENAPI_SCOUT_TOKEN/s);
  });

  test("a spec's text stays text in Markdown and HTML", async () => {
    const text = '"></script><iframe src=x onload=alert(1)> ``` `';
    const spec = fileWith(
      specOf(
        { [`GET /${text}`]: { operationId: text, summary: text, tags: [text], parameters: [param(text, 'query')] } },
        { info: { title: text, description: text } },
      ),
    );
    const page = await exported(spec, '--format', 'html');
    expect([page.includes('<iframe'), page.split('</script>').length, page.includes('&lt;iframe')]).toEqual([
      false,
      2,
      true,
    ]);
    const outsideCode = (await exported(spec, '--format', 'markdown')).replace(/(?<!\\)(`{4}).*?\1/gs, '');
    expect([outsideCode.includes('<iframe'), outsideCode.includes('&lt;iframe')]).toEqual([false, true]);
  });
});

test('an exported spec has all that mappings, examples and recursive item schemas refer to', async () => {
  const pet = {
    oneOf: [{ $ref: 'cat.json' }],
    discriminator: { propertyName: 'kind', mapping: { cat: './cat.json' } },
  };
  const examples = { many: { value: { pets: [{ $ref: '#/components/examples/one' }] } } };
  const content = { 'application/jsonl': { itemSchema: { $ref: 'tree.json' } } };
  const folder = folderWith({
    'spec.json': specOf(
      {
        'POST /a': {
          ...body('application/json', pet, { examples }),
          responses: { 200: { description: 'OK', content } },
        },
      },
      {
        servers: [{ url: 'https://{env}.example.com', variables: { env: { default: 'prod' } } }],
        components: { examples: { one: { value: 1 } } },
      },
    ),
    'cat.json': object({ kind: string }),
    'tree.json': object({ left: { $ref: '#' }, right: { $ref: '#' } }),
  });
  const { stdout } = await run(['export', join(folder, 'spec.json'), '--server-var', 'env=staging']);
  const { paths, components, servers } = JSON.parse(stdout);
  const { mapping } = paths['/a'].post.requestBody.content['application/json'].schema.discriminator;
  expect([mapping.cat, servers[0].variables.env.default]).toEqual(['#/components/schemas/cat', 'staging']);
  expect([components.schemas, components.examples].flatMap(Object.keys)).toEqual(['cat', 'tree', 'one']);
});

test('a dry run can come from --env-file, and a misspelt variable is told', async () => {
  const api = await startApi();
  const variables = fileWith('OPENAPI_SCOUT_DRY_RUN=1\nOPENAPI_SCOUT_JSON=false\nOPENAPI_SCOUT_READONLY=1\n', 'vars');
  const args = ['call', fileWith(NOTES), 'createNote', 'text=a', '--base-url', api.url, '--yes'];
  const { stdout, stderr } = await run([...args, '--env-file', variables]);
  expect([stdout, stderr, api.requests]).toEqual([
    expect.stringMatching(/^curl/),
    expect.stringContaining('Did you mean OPENAPI_SCOUT_READ_ONLY?'),
    [],
  ]);
});

test("validate reads each API of a config by that API's settings", async () => {
  const spec = specOf(
    { 'POST /a': { operationId: 'a', ...body('application/json', { $ref: '../shared/a.json' }) } },
    { servers: [{ url: 'https://example.com' }] },
  );
  const config = { apis: { a: { spec: 'api/spec.json', allowRefs: ['shared'] } } };
  const folder = folderWith({ 'c.json': config, 'api/spec.json': spec, 'shared/a.json': string });
  expect((await run(['validate', '--config', join(folder, 'c.json')])).code).toBe(0);
});

test.each([
  ['list spec.json --readonly', 'Did you mean --read-only?'],
  ['call spec.json getNote --token abc', 'OPENAPI_SCOUT_TOKEN'],
  ['call spec.json getNote --id 1', 'id=value'],
  ['call spec.json createNote txet=a --dry-run', 'Did you mean text?'],
  ['search config.json note', '--config'],
  ['spec.json search note', 'The command goes first'],
  ['search create note', 'search <spec> <words>'],
])('%s gets a hint', async (line, hint) => {
  const cwd = folderWith({ 'spec.json': NOTES, 'config.json': { spec: 'spec.json' } });
  expect((await run(line.split(' '), { cwd })).stderr).toContain(hint);
});

test('an exported spec keeps the bounds of int64, and the subtypes that no mapping names', async () => {
  const Pet = object(
    { kind: string, id: { type: 'integer', maximum: 'MOST' } },
    { discriminator: { propertyName: 'kind' } },
  );
  const pet = { $ref: '#/components/schemas/Pet' };
  const spec = specOf(
    { 'POST /a': body('application/json', pet) },
    { components: { schemas: { Pet, Fish: { allOf: [pet] }, Unused: string } } },
  );
  const { stdout } = await run(['export', fileWith(JSON.stringify(spec).replace('"MOST"', '9223372036854775807'))]);
  expect(stdout).toContain('"maximum": 9223372036854775807');
  expect(Object.keys(JSON.parse(stdout).components.schemas)).toEqual(['Fish', 'Pet']);
});

test.each([
  [
    'yaml',
    'apiKey: 12345678901234567890123\nheaders: {A: 2.10, B: 00123, C: True}\ntimeout: 5e1',
    ['2.10', '00123', 'True'],
  ],
  ['json', '{"apiKey": 12345678901234567890123, "headers": {"A": 2.10, "B": 1e3, "C": true}}', ['2.10', '1e3', 'true']],
])('unquoted values of a %s config are sent as they were typed', async (kind, text, values) => {
  const api = await startApi();
  const components = { securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'Key' } } };
  const spec = fileWith({ ...NOTES, components });
  await run(['call', spec, 'listNotes', '--base-url', api.url, '--config', fileWith(text, `c.${kind}`)]);
  const { key, a, b, c } = api.requests[0].headers;
  expect([key, a, b, c]).toEqual(['12345678901234567890123', ...values]);
});

test('a valid 3.1 path item by reference passes validate, and a broken parameter is not exported', async () => {
  const withParameters = (parameters) => ({
    ...specOf({}),
    paths: { '/a': { $ref: '#/components/pathItems/A' } },
    components: { pathItems: { A: specOf({ 'GET /a': { operationId: 'op', parameters } }).paths['/a'] } },
  });
  expect((await run(['validate', fileWith(withParameters([]))])).code).toBe(0);
  const odd = withParameters([]);
  odd.paths['/a'].gte = {};
  expect((await run(['validate', fileWith(odd)])).code).toBe(1);
  const { stdout } = await run(['export', fileWith(withParameters([{ $ref: '#/gone' }]))]);
  expect((await run(['validate', '-'], { input: stdout })).code).toBe(0);
});
