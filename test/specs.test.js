import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { reply, startApi } from './support/api.js';
import { run } from './support/command.js';
import { fileWith, folderWith } from './support/files.js';
import { createScout, failureOf, scoutOn } from './support/library.js';
import { body, integer, NOTES, object, param, specOf, string } from './support/specs.js';
import { everyId } from './support/walk.js';

async function opened(spec, options) {
  const warnings = [];
  const scout = await createScout({ spec, onWarning: (message) => warnings.push(message), ...options });
  return { scout, warnings, schemas: () => everyId(scout).map((operation) => scout.describe({ operation })) };
}

describe('as editors save them', () => {
  const spec = specOf({
    'GET /cafés au lait': {
      operationId: 'order',
      summary: 'Café – 5 €',
      parameters: [param('v', 'query', { ...string, enum: ['2022-11-15'] })],
    },
  });
  const [json, text] = [JSON.stringify(spec, null, 2), yaml.dump(spec)];
  const loose = `openapi: 3.1\ninfo: {title: Test API, version: 1}\nx-base: &base {in: query, name: v}\npaths:\n  /cafés au lait:\n    GET:\n      operationId: order\n      summary: Café – 5 €\n      parameters:\n        - <<: *base\n          schema: {type: string, enum: [2022-11-15]}\n      responses: {200: {description: OK}}\n`;

  test.each([
    ['a byte-order mark and CRLF', 'spec.json', `\ufeff${json.replaceAll('\n', '\r\n')}`],
    ['UTF-16 LE', 'spec.yaml', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16 BE', 'spec.json', Buffer.from(`\ufeff${json}`, 'utf16le').swap16()],
    ['Windows-1252', 'spec.json', Buffer.from(json.replace('–', '\u0096').replace('€', '\u0080'), 'latin1')],
    ['YAML named .json', 'spec.json', text],
    ['no extension, and an accent in the name', 'my spéc', json],
    [
      'comments and trailing commas',
      'spec.json',
      `// Ours\n${json.replace('"version": "1"', '"version": "1", /* soon 2 */')}`,
    ],
    ['merges, an upper-case method and unquoted values', 'spec.yaml', loose],
  ])('%s', async (_name, name, content) => {
    expect((await opened(fileWith(content, name))).schemas()).toEqual((await opened(spec)).schemas());
  });

  test('as text, and with its path sent right', async () => {
    const { api, send } = await scoutOn(text);
    await send({ operation: 'order' });
    expect(api.routes()).toEqual(['GET /caf%C3%A9s%20au%20lait']);
  });
});

test('Swagger 2.0', async () => {
  const spec = `swagger: 2.0\ninfo: {title: Old, version: 1}\nhost: api.example.com\nbasePath: /v1\nschemes: [https]\nsecurityDefinitions: {key: {type: apiKey, in: header, name: X-Key}}\nsecurity: [{key: []}]\nparameters: {pet: {name: pet, in: body, schema: {$ref: "#/definitions/Pet"}}}\ndefinitions: {Pet: {type: object, properties: {name: {type: string}}}}\npaths:\n  /pets:\n    post:\n      parameters: [{$ref: "#/parameters/pet"}, {name: ids, in: query, type: array, items: {type: integer}}]\n      responses: {200: {description: OK}}\n`;
  const scout = await createScout({ spec, apiKey: 'k' });
  expect(
    (await scout.invoke({ operation: 'POST /pets', params: { ids: [1, 2] }, body: { name: 'Rex' }, dry_run: true }))
      .request,
  ).toMatchObject({
    url: 'https://api.example.com/v1/pets?ids=1,2',
    headers: { 'x-key': '***' },
    body: { name: 'Rex' },
  });
});

test.each([
  [undefined, 'x,y', 'q=x,y', 'x,y', 'f=x,y'],
  ['ssv', 'x%20y', 'q=x%20y', 'x y', 'f=x+y'],
  ['tsv', 'x%09y', 'q=x%09y', 'x\ty', 'f=x%09y'],
  ['pipes', 'x%7Cy', 'q=x%7Cy', 'x|y', 'f=x%7Cy'],
  ['multi', 'x,y', 'q=x&q=y', 'x,y', 'f=x&f=y'],
])('the collectionFormat %s holds in every place', async (collectionFormat, path, query, header, form) => {
  const list = (name, place) => ({ name, in: place, type: 'array', items: string, collectionFormat });
  const parameters = [list('p', 'path'), { $ref: '#/parameters/q' }, list('h', 'header'), { $ref: '#/parameters/f' }];
  const operation = (operationId) => ({ operationId, parameters, responses: { 200: { description: 'OK' } } });
  const { api, send } = await scoutOn({
    swagger: '2.0',
    info: NOTES.info,
    parameters: { q: list('q', 'query'), f: list('f', 'formData') },
    paths: { '/a/{p}': { post: operation('post'), put: operation('put') } },
  });
  const both = ['x', 'y'];
  for (const id of ['post', 'put'])
    await send({ operation: id, params: { p: both, q: both, h: both }, body: { f: both } });
  const sent = [`/a/${path}?${query}`, header, form];
  expect(api.requests.map(({ url, headers, text }) => [url, headers.h, text])).toEqual([sent, sent]);
});

test('a stray --- after a YAML spec changes nothing', async () => {
  const spec = '---\nopenapi: 3.0.0\ninfo: {title: a, version: 1}\npaths: {/a: {get: {operationId: op}}}\n---\n';
  expect(everyId(await createScout({ spec }))).toEqual(['op']);
});

test('OpenAPI 3.2: QUERY, additional operations, querystring and nested tags', async () => {
  const whole = {
    name: 'q',
    in: 'querystring',
    content: { 'application/x-www-form-urlencoded': { schema: object({ a: string, b: integer }) } },
  };
  const spec = specOf(
    {
      'QUERY /a': { operationId: 'query', tags: ['cats'], ...body('application/json', object({})) },
      'GET /a': { operationId: 'get', tags: ['pets'], parameters: [whole] },
    },
    { openapi: '3.2.0', tags: [{ name: 'pets' }, { name: 'cats', parent: 'pets' }] },
  );
  spec.paths['/a'].additionalOperations = { COPY: { operationId: 'copy', tags: ['files'] } };
  const { api, scout, send } = await scoutOn(spec);
  expect((await scout.invoke({ operation: 'query', body: { x: 1 } })).status).toBe(200);
  await scout.invoke({ operation: 'get', params: { q: { a: 'x y', b: 2 } } });
  expect(await scout.invoke({ operation: 'copy' })).toHaveProperty('confirmation');
  await send({ operation: 'copy' });
  expect(api.routes()).toEqual(['QUERY /a', 'GET /a?a=x+y&b=2', 'COPY /a']);
  expect(scout.list().groups).toEqual([
    { name: 'files', count: 1 },
    { name: 'pets', count: 2 },
  ]);
  expect(scout.list({ group: 'pets' })).toMatchObject({
    groups: [{ name: 'pets/cats', count: 1 }],
    operations: [{ id: 'get' }],
  });
});

test.each([
  ['', /spec:1: the file is empty/],
  ['<html><form><input type="password"></form>', /login page.*--spec-header/s],
  [
    '<html><div id="swagger-ui"></div><script>SwaggerUIBundle({url: "/v3/api-docs"})</script>',
    /Swagger UI.*\/v3\/api-docs/s,
  ],
  ['{"info": {"_postman_id": "1"}, "item": []}', /Postman collection/],
  [JSON.stringify(NOTES, null, 2).slice(0, 300), /spec:\d+:\d+: .*half-downloaded/s],
  ['openapi: 3.0.0\ninfo:\n  title: a\n version: 1\n', /spec:4:\d+: not valid YAML/],
  ['openapi: 3.0.0\n---\nopenapi: 3.1.0\n', /not valid YAML.*2 documents/],
  ['name: something else\n', /spec:1: not an OpenAPI document/],
  ['info: {}\nopenapi: 4.0.0\n', /spec:2: openapi 4.0.0 is not supported/],
  [`{"openapi": "3.1.0", "x": ${'['.repeat(100_000)}${']'.repeat(100_000)}}`, /nested more than 200/],
  [
    `openapi: 3.1.0\na0: &a0 [x, x]\n${Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join('\n')}`,
    /aliases expand/,
  ],
])('a file that cannot be served is named for what it is: %#', async (content, message) => {
  for (const command of ['serve', 'validate']) {
    const { code, stdout, stderr } = await run([command, fileWith(content, 'spec')]);
    const isFinding = command === 'validate' && /not valid YAML/.test(message.source);
    if (!isFinding)
      expect({ code, stdout, stderr }).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
    else expect([code, stdout]).toEqual([1, expect.stringContaining('error parser')]);
    expect(stderr).not.toMatch(/\n\s+at /);
  }
});

describe('references', () => {
  const using = ($ref) =>
    specOf({ 'POST /a': { operationId: 'a', ...body('application/json', { $ref }) }, 'GET /b': { operationId: 'b' } });
  const secret = object({ loaded: string });

  test('lead through files and path items, on disk or by URL, with a header for the login', async () => {
    const files = {
      'spec.yaml': yaml.dump(specOf({}, { paths: { '/pets': { $ref: 'paths/pets.yaml' } } })),
      'paths/pets.yaml': yaml.dump({
        post: { operationId: 'add', ...body('application/json', { $ref: '../my schemas.json#/Pet' }) },
      }),
      'my schemas.json': {
        Pet: object({ owner: { $ref: '#/Owner' } }),
        Owner: object({ name: string, pet: { $ref: '#/Pet' } }),
      },
    };
    const site = await startApi(({ path, headers }) =>
      headers['x-login'] ? files[decodeURIComponent(path.slice(1))] : reply(401),
    );
    const onDisk = (await opened(join(folderWith(files), 'spec.yaml'))).schemas();
    expect(onDisk[0].body).toBe('{owner?: {name?: string, pet?: {…}}}');
    expect((await opened(`${site.url}/spec.yaml`, { specHeaders: { 'X-Login': 'yes' } })).schemas()).toEqual(onDisk);
    expect((await failureOf(opened(`${site.url}/spec.yaml`))).hint).toContain('--spec-header');
  });

  test('a broken one is reported once, and spoils only its own place', async () => {
    const spec = using('#/components/schemas/Gone');
    spec.paths['/c'] = { post: spec.paths['/a'].post, put: 'not an operation' };
    const { scout, warnings } = await opened(spec);
    expect(warnings).toEqual([expect.stringContaining('#/components/schemas/Gone')]);
    expect(scout.describe({ operation: 'a' }).body).toContain('Gone leads nowhere');
    expect(everyId(scout)).toHaveLength(3);
  });

  test.each(['../outside.json', 'link.json', '.hidden.json', 'notes.txt'])('%s is not loaded', async (ref) => {
    const folder = folderWith({
      'outside.json': secret,
      'api/spec.json': using(ref),
      'api/.hidden.json': secret,
      'api/notes.txt': secret,
    });
    symlinkSync(join(folder, 'outside.json'), join(folder, 'api/link.json'));
    const bodyWith = async (allowRefs) =>
      (await opened(join(folder, 'api/spec.json'), { allowRefs })).scout.describe({ operation: 'a' }).body;
    const mayBeAllowed = /outside|link/.test(ref);
    expect(await bodyWith([])).toMatch(mayBeAllowed ? /was not loaded.*--allow-ref/ : /was not loaded/);
    expect((await bodyWith([folder])) === '{loaded?: string}').toBe(mayBeAllowed);
  });

  test('a spec from a URL or a string reads no file, and reaches no other origin, even by a redirect', async () => {
    const [file, other] = [fileWith(secret), await startApi(() => secret)];
    for (const ref of [`file://${file}`, `${other.url}/a.json`, '/moved.json']) {
      const site = await startApi(({ path }) =>
        path === '/spec' ? using(ref) : reply(302, undefined, { location: `${other.url}/a.json` }),
      );
      for (const spec of [`${site.url}/spec`, JSON.stringify(using(ref))])
        expect((await opened(spec)).scout.describe({ operation: 'a' }).body).toContain('was not loaded');
    }
    expect(other.requests).toEqual([]);
  });
});

test('__proto__ is only a name', async () => {
  const named = (value) => JSON.parse(`{"__proto__": ${JSON.stringify(value)}}`);
  const spec = specOf(
    {
      'POST /a': {
        operationId: '__proto__',
        tags: ['__proto__'],
        parameters: [param('__proto__', 'query')],
        ...body('application/json', { $ref: '#/components/schemas/__proto__' }),
      },
    },
    { components: { schemas: named(object(named(object({ a: string })))) } },
  );
  const [path, cacheDir] = [fileWith(spec), folderWith()];
  for (const _start of ['cold', 'warm']) {
    const { api, send } = await scoutOn(path, () => named({ polluted: true }), { cacheDir });
    const { data } = await send({ operation: '__proto__', params: named('x'), body: named({ a: 'y' }) });
    expect([api.requests[0].url, api.requests[0].text, JSON.stringify(data)]).toEqual([
      '/a?__proto__=x',
      '{"__proto__":{"a":"y"}}',
      '{"__proto__":{"polluted":true}}',
    ]);
  }
  expect({}.polluted).toBeUndefined();
});

test('ids are unique, and do not depend on the order of the spec', async () => {
  const operations = [
    ['GET /a', { operationId: 'same' }],
    ['GET /a/{id}', { operationId: 'same' }],
    ['POST /a', {}],
  ];
  const idsOf = async (list) =>
    Object.fromEntries((await opened(specOf(Object.fromEntries(list)))).schemas().map(({ route, id }) => [route, id]));
  expect(await idsOf(operations)).toEqual({
    'GET /a': 'same',
    'GET /a/{id}': expect.stringMatching(/^same_/),
    'POST /a': 'post_a',
  });
  expect(await idsOf(operations.toReversed())).toEqual(await idsOf(operations));
});

test('an endless pattern or an enormous argument does not hang the server', async () => {
  const { scout } = await scoutOn(
    specOf({
      'POST /a': {
        operationId: 'a',
        parameters: [param('q', 'query', { ...string, pattern: '^(a+)+$' })],
        ...body('application/json', {}),
      },
    }),
  );
  expect(await scout.invoke({ operation: 'a', params: { q: `${'a'.repeat(100)}!` }, dry_run: true })).toHaveProperty(
    'request',
  );
  expect((await failureOf(scout.invoke({ operation: 'a', body: 'x'.repeat(17 * 1024 * 1024) }))).message).toContain(
    '16 MB',
  );
  expect(
    (await failureOf(scout.invoke({ operation: 'a', body_text: `${'['.repeat(5000)}${']'.repeat(5000)}` }))).message,
  ).toContain('100 levels');
});

test('Swagger 2.0 in several files, with upper-case methods, keeps every part', async () => {
  const post = {
    operationId: 'op',
    parameters: [{ $ref: 'parts.json#/limit' }, { name: 'pet', in: 'body', schema: { $ref: 'pet.json' } }],
    responses: { 200: { $ref: 'parts.json#/ok' } },
  };
  const folder = folderWith({
    'spec.json': { swagger: '2.0', info: NOTES.info, paths: { $ref: 'paths.json' } },
    'paths.json': { '/pets': { $ref: 'item.json' } },
    'item.json': { POST: post },
    'parts.json': {
      limit: { name: 'limit', in: 'query', type: 'integer' },
      ok: { description: 'OK', schema: { $ref: 'pet.json' } },
    },
    'pet.json': object({ name: string, parent: { $ref: '#' } }),
  });
  const { schemas, warnings } = await opened(join(folder, 'spec.json'));
  const [name, limit] = ['name?: string', 'limit?: integer'].map((text) => expect.stringContaining(text));
  expect([schemas(), warnings]).toMatchObject([[{ params: limit, body: name, returns: name }], []]);
});

test('an operationId that is no text spoils nothing', async () => {
  expect(everyId((await opened(specOf({ 'GET /a': { operationId: { toString: 1 } } }))).scout)).toEqual(['get_a']);
});

test('characters of any width survive wherever they fall in a big JSON spec', async () => {
  const description = 'é日😀a'.repeat(3000);
  const { scout } = await opened(JSON.stringify(specOf({ 'GET /a': { operationId: 'op', description } })));
  let [text, cursor] = ['', undefined];
  do {
    const page = scout.describe({ operation: 'op', path: 'description', cursor });
    [text, cursor] = [text + page.schema, page.next];
  } while (cursor);
  expect(text).toBe(description);
});

test('a description loses its markup, but not its globs, code or comparisons', async () => {
  const description = '**Bold** <b class="x">tag</b> [`a**b`](https://example.com) `<a href>` src/**/*.js 0<a and b>1';
  const { schemas } = await opened(specOf({ 'GET /a': { description } }));
  expect(schemas()[0].description).toBe('Bold tag `a**b` `<a href>` src/**/*.js 0<a and b>1');
});

test('unquoted YAML keeps its digits where text is wanted, and a stray control character does no harm', async () => {
  const spec = `openapi: 3.0.0
info: {title: "a\x08b", version: 1.10}
servers: [{url: 'https://example.com/v{v}', variables: {v: {default: 2.0}}}]
paths:
  /a:
    get:
      operationId: op
      parameters:
        - {name: code, in: query, schema: {type: string, enum: [2.10, 007, 1e3, True]}}
        - {name: v, in: query, schema: {allOf: [{type: string}], enum: &both [2.10]}}
        - {name: n, in: query, schema: {allOf: [{type: number}], enum: *both}}
        - {name: rate, in: query, schema: {type: number, maximum: 2.50, enum: [1.50, 2.0]}}
`;
  const scout = await createScout({ spec });
  for (const code of ['2.10', '007', '1e3', 'True']) {
    const { request } = await scout.invoke({
      operation: 'op',
      params: { code, v: '2.10', n: 2.1, rate: 1.5 },
      dry_run: true,
    });
    expect(request.url).toBe(`https://example.com/v2.0/a?code=${code}&v=2.10&n=2.1&rate=1.5`);
  }
});

test('a reference to a place that another file lacks is reported as it was written', async () => {
  const spec = specOf({ 'POST /a': { operationId: 'op', ...body('application/json', { $ref: 'parts.json#/Gone' }) } });
  const folder = folderWith({ 'spec.json': spec, 'parts.json': { Here: string } });
  expect(JSON.stringify((await opened(join(folder, 'spec.json'))).schemas())).toContain('parts.json#/Gone');
});
