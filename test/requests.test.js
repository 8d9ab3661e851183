import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith } from './support/files.js';
import { createScout, failureOf, scoutOn } from './support/library.js';
import { ROOT } from './support/places.js';
import { binary, body, integer, object, param, specOf, string } from './support/specs.js';

async function sent(route, operation, args, options) {
  const { api, send } = await scoutOn(specOf({ [route]: { operationId: 'op', ...operation } }), undefined, options);
  await send({ operation: 'op', ...args });
  return api.requests[0];
}

test.each(JSON.parse(readFileSync(join(ROOT, 'fixtures/request-cases.json'), 'utf8')))(
  '$name',
  async ({ spec, call, expect: wanted }) => {
    const { api, send } = await scoutOn(spec);
    await send({ operation: 'op', ...call });
    const [{ method, path, search, headers, text }] = api.requests;
    const pairs = (encoded) => [...new URLSearchParams(encoded)].sort();
    expect({ method, path, query: pairs(search) }).toEqual({
      method: wanted.method,
      path: wanted.path,
      query: (wanted.query ?? []).toSorted(),
    });
    expect({ ...headers, 'content-type': headers['content-type']?.split(';')[0] }).toMatchObject(wanted.headers ?? {});
    if ('json' in wanted) expect(JSON.parse(text)).toEqual(wanted.json);
    else if ('form' in wanted) expect(pairs(text)).toEqual(wanted.form.toSorted());
    else expect(text).toBe(wanted.text ?? '');
  },
);

describe("the specification's style table", () => {
  const values = ['blue', ['blue', 'black', 'brown'], { R: 100, G: 200, B: 150 }];
  test.each([
    ['path', 'matrix', false, ';color=blue', ';color=blue,black,brown', ';color=R,100,G,200,B,150'],
    ['path', 'matrix', true, ';color=blue', ';color=blue;color=black;color=brown', ';R=100;G=200;B=150'],
    ['path', 'label', false, '.blue', '.blue,black,brown', '.R,100,G,200,B,150'],
    ['path', 'label', true, '.blue', '.blue.black.brown', '.R=100.G=200.B=150'],
    ['path', 'simple', false, 'blue', 'blue,black,brown', 'R,100,G,200,B,150'],
    ['path', 'simple', true, 'blue', 'blue,black,brown', 'R=100,G=200,B=150'],
    ['header', 'simple', false, 'blue', 'blue,black,brown', 'R,100,G,200,B,150'],
    ['header', 'simple', true, 'blue', 'blue,black,brown', 'R=100,G=200,B=150'],
    ['query', 'form', false, 'color=blue', 'color=blue,black,brown', 'color=R,100,G,200,B,150'],
    ['query', 'form', true, 'color=blue', 'color=blue&color=black&color=brown', 'R=100&G=200&B=150'],
    ['query', 'spaceDelimited', false, null, 'color=blue%20black%20brown', 'color=R%20100%20G%20200%20B%20150'],
    ['query', 'pipeDelimited', false, null, 'color=blue%7Cblack%7Cbrown', 'color=R%7C100%7CG%7C200%7CB%7C150'],
    ['query', 'deepObject', true, null, null, 'color%5BR%5D=100&color%5BG%5D=200&color%5BB%5D=150'],
    ['cookie', 'form', false, 'color=blue', 'color=blue,black,brown', 'color=R,100,G,200,B,150'],
    ['cookie', 'cookie', true, 'color=blue', 'color=blue; color=black; color=brown', 'R=100; G=200; B=150'],
  ])('%s %s, explode %s', async (place, style, explode, ...wanted) => {
    for (const [index, color] of values.entries()) {
      if (wanted[index] === null) continue;
      const { path, search, headers } = await sent(
        place === 'path' ? 'GET /a/{color}' : 'GET /a',
        { parameters: [param('color', place, {}, { style, explode })] },
        { params: { color } },
      );
      expect({ path: path.slice(3), query: search, header: headers.color, cookie: headers.cookie }[place]).toBe(
        wanted[index],
      );
    }
  });
});

test('content parameters, allowReserved, and a name in two places', async () => {
  const parameters = [
    { name: 'filter', in: 'query', content: { 'application/json': { schema: object({ a: integer }) } } },
    param('next', 'query', string, { allowReserved: true }),
    param('id', 'path'),
    param('id', 'query'),
  ];
  const { url } = await sent(
    'GET /a/{id}',
    { parameters },
    { params: { filter: { a: 1 }, next: '/b:c?d&e#f', 'path.id': 'p', 'query.id': 'q' } },
  );
  expect(url).toBe('/a/p?filter=%7B%22a%22%3A1%7D&next=/b:c?d%26e%23f&id=q');
});

describe('a value stays a value', () => {
  const operation = {
    parameters: [param('id', 'path'), param('q', 'query'), param('X-Note', 'header'), param('c', 'cookie')],
  };

  test.each(['a/b', 'a?x=1', 'a#b', 'a\r\nHost: other', '//other/x', '%2e%2e', 'a\\b', 'a;b=c&d'])(
    '%j',
    async (value) => {
      const { path, query, headers } = await sent('GET /a/{id}/b', operation, {
        params: { id: value, q: value, c: value },
      });
      expect(path.split('/').map(decodeURIComponent)).toEqual(['', 'a', value, 'b']);
      expect(query).toEqual({ q: value });
      expect(headers.cookie).toBe(`c=${encodeURIComponent(value)}`);
    },
  );

  test.each([{ id: '..' }, { id: '.' }, { id: '' }, { id: '../x' }, { id: 'a', 'X-Note': 'a\r\nX-Other: b' }])(
    '%j is refused',
    async (params) => {
      expect((await failureOf(sent('GET /a/{id}/b', operation, { params }))).code).toBe('invalid_arguments');
    },
  );

  test('it cannot spell a hidden route, or one that is marked as a write', async () => {
    const spec = specOf({
      'GET /a/{id}': { operationId: 'op' },
      'GET /a/secrets': { 'x-mcp-hidden': true },
      'GET /a/reset': { 'x-mcp-confirm': true },
    });
    const { scout, api } = await scoutOn(spec);
    for (const id of ['secrets', 'SECRETS', 'reset'])
      expect((await failureOf(scout.invoke({ operation: 'op', params: { id } }))).code).toBe('invalid_arguments');
    expect(api.requests).toEqual([]);
  });
});

describe('bodies', () => {
  test.each([
    ['application/json', { type: 'array' }, { body: [1, 'a'] }, '[1,"a"]'],
    ['application/json', { type: 'array' }, { body_text: '[9007199254740993]' }, '[9007199254740993]'],
    ['application/json', object({ id: integer }), { body: { id: '9007199254740993' } }, '{"id":9007199254740993}'],
    ['application/json', string, { body: 'plain' }, '"plain"'],
    ['application/json', { type: 'boolean' }, { body: false }, 'false'],
    [
      'application/vnd.api+json',
      object({ a: { type: ['string', 'null'] }, b: string }),
      { body: { a: null, b: '' } },
      '{"a":null,"b":""}',
    ],
    ['text/plain', string, { body_text: '{"not": "parsed"} é' }, '{"not": "parsed"} é'],
    ['application/xml', object({ a: string }), { body_text: '<a>1</a>' }, '<a>1</a>'],
    [
      'application/x-www-form-urlencoded',
      object({ a: { type: 'array' }, b: object({}) }),
      { body: { a: ['x y', '&'], b: { c: 1 } } },
      'a=x+y&a=%26&b=%7B%22c%22%3A1%7D',
    ],
  ])('%s %j', async (type, schema, args, wanted) => {
    expect(await sent('POST /a', body(type, schema), args)).toMatchObject({
      text: wanted,
      headers: { 'content-type': type },
    });
  });

  test('the media type is chosen by content_type, or by the form of the value', async () => {
    const schema = object({ a: string });
    const operation = {
      requestBody: {
        content: {
          'application/xml': { schema },
          'application/x-www-form-urlencoded': { schema },
          'application/json': { schema },
        },
      },
    };
    const typeFor = async (args) => (await sent('POST /a', operation, args)).headers['content-type'];
    expect(await typeFor({ body: { a: 'b' } })).toBe('application/json');
    expect(await typeFor({ body_text: '<a/>' })).toBe('application/xml');
    expect(await typeFor({ body: { a: 'b' }, content_type: 'application/x-www-form-urlencoded' })).toBe(
      'application/x-www-form-urlencoded',
    );
    expect((await failureOf(typeFor({ body: {}, content_type: 'text/csv' }))).message).toContain('application/xml');
  });

  test('multipart carries fields, JSON parts and files', async () => {
    const bytes = Buffer.from([0, 255, 13, 10, 45, 45]);
    const schema = object({ title: string, meta: object({}), files: { type: 'array', items: binary } });
    const args = {
      body: { title: 'é', meta: { a: 1 }, files: [{ file: 'a.png' }, { base64: 'aGk=', name: 'b".txt' }] },
    };
    const request = await sent('POST /a', body('multipart/form-data', schema), args, {
      filesDir: folderWith({ 'a.png': bytes }),
    });
    const form = await new Response(request.bytes, { headers: request.headers }).formData();
    expect([form.get('title'), form.get('meta')]).toEqual(['é', '{"a":1}']);
    const [first, second] = form.getAll('files');
    expect([first.name, first.type, Buffer.from(await first.arrayBuffer()), await second.text()]).toEqual([
      'a.png',
      'image/png',
      bytes,
      'hi',
    ]);
  });

  test('{"file": ...} is plain data where the schema does not ask for binary', async () => {
    const { text } = await sent(
      'POST /a',
      body('application/json', object({ a: object({}) })),
      { body: { a: { file: 'a.txt' } } },
      { filesDir: folderWith({ 'a.txt': 'secret' }) },
    );
    expect(text).toBe('{"a":{"file":"a.txt"}}');
  });

  test('files come only from inside --files-dir', async () => {
    const outer = folderWith({ 'secret.txt': 'secret', 'inside/a.txt': 'fine' });
    symlinkSync(join(outer, 'secret.txt'), join(outer, 'inside/link.txt'));
    const upload = (file, filesDir) =>
      sent('PUT /a', body('application/octet-stream', binary), { body: { file } }, { filesDir });
    expect((await upload('a.txt', join(outer, 'inside'))).text).toBe('fine');
    for (const file of ['../secret.txt', join(outer, 'secret.txt'), 'link.txt', '../missing.txt']) {
      expect((await failureOf(upload(file, join(outer, 'inside')))).message).toContain('outside the folder');
    }
    expect((await failureOf(upload(join(outer, 'secret.txt')))).hint).toContain('--files-dir');
  });
});

test('servers count at all three levels, with variables and base paths', async () => {
  const spec = specOf(
    { 'GET /root': {}, 'GET /item': {}, 'PUT /item': { servers: [{ url: 'operation.example.com/v3' }] } },
    { servers: [{ url: 'https://{region}.example.com/v1/', variables: { region: { default: 'us' } } }] },
  );
  spec.paths['/item'].servers = [{ url: 'https://item.example.com' }];
  const urlsWith = async (options) => {
    const scout = await createScout({ spec, ...options });
    return Promise.all(
      ['GET /root', 'GET /item', 'PUT /item'].map(
        async (operation) => (await scout.invoke({ operation, dry_run: true })).request.url,
      ),
    );
  };
  expect(await urlsWith({ serverVariables: { region: 'eu' } })).toEqual([
    'https://eu.example.com/v1/root',
    'https://item.example.com/item',
    'https://operation.example.com/v3/item',
  ]);
  expect(await urlsWith({ baseUrl: 'http://127.0.0.1:1/base' })).toEqual(
    ['root', 'item', 'item'].map((path) => `http://127.0.0.1:1/base/${path}`),
  );
});

test('times take now and signed durations, and other text stays as it is', async () => {
  const parameters = [
    param('day', 'query', { ...string, format: 'date' }),
    param('at', 'query', { ...string, format: 'date-time' }),
    param('unix', 'query', { ...integer, format: 'unix-time' }),
    param('q', 'query'),
  ];
  const { query } = await sent(
    'GET /a',
    { parameters },
    { params: { day: '-P7D', at: '+PT1H', unix: 'now', q: 'now' } },
  );
  const now = query.unix * 1000;
  expect(Math.abs(now - Date.now())).toBeLessThan(600_000);
  expect([query.day, Date.parse(query.at), query.q]).toEqual([
    new Date(now - 7 * 86_400_000).toISOString().slice(0, 10),
    now + 3_600_000,
    'now',
  ]);
});

test('without validation, what the spec does not know is sent', async () => {
  const request = await sent(
    'POST /a',
    { parameters: [param('n', 'query', integer)] },
    { params: { n: 'many', extra: 1 }, body: { a: 1 } },
    { validate: false },
  );
  expect([request.url, request.text]).toEqual(['/a?n=many&extra=1', '{"a":1}']);
});

test('Accept, and a header that only the description asks for, can be set', async () => {
  const operation = { description: 'Send `X-Check: off`. X-HTTP-Method-Override works too.' };
  const { headers } = await sent('POST /a', operation, { params: { Accept: 'text/csv', 'X-Check': 'off' } });
  expect(headers).toMatchObject({ accept: 'text/csv', 'x-check': 'off' });
  for (const name of ['X-Other', 'X-HTTP-Method-Override'])
    expect((await failureOf(sent('POST /a', operation, { params: { [name]: 'a' } }))).code).toBe('invalid_arguments');
  expect((await failureOf(sent('GET /a', {}, { content_type: 'text/csv' }))).message).toContain('params.Accept');
});

test('a decimal keeps its digits where it travels as text', async () => {
  const parameters = [param('amount', 'query', { type: 'number' })];
  expect((await sent('GET /a', { parameters }, { params: { amount: '10.50' } })).search).toBe('amount=10.50');
});

test('a time without a format is known by its name or description', async () => {
  const parameters = [
    param('startDateTime', 'query'),
    param('from', 'query', { ...string, description: 'In ISO 8601.' }),
    param('q', 'query'),
  ];
  const { query } = await sent('GET /a', { parameters }, { params: { startDateTime: 'now', from: '-P1D', q: 'now' } });
  expect([Date.parse(query.startDateTime) - Date.parse(query.from), query.q]).toEqual([86_400_000, 'now']);
});

test('files are the last parts of a multipart body', async () => {
  const operation = body('multipart/form-data', object({ file: binary, key: string }));
  const { text } = await sent('POST /a', operation, { body: { file: { base64: 'YQ==' }, key: 'k' } });
  expect([...text.matchAll(/; name="(\w+)"/g)].map((match) => match[1])).toEqual(['key', 'file']);
});

test('text is sent in the charset that its type names, or refused', async () => {
  const operation = body('text/plain; charset=iso-8859-1', string);
  expect((await sent('POST /a', operation, { body_text: 'café' })).bytes).toEqual(Buffer.from('café', 'latin1'));
  expect((await failureOf(sent('POST /a', operation, { body_text: '日本' }))).hint).toContain('charset=utf-8');
});

test('JSON text that says more than its value is previewed as text, and binds the token', async () => {
  const spec = specOf({ 'POST /a': { operationId: 'op', ...body('application/json', object({ to: string })) } });
  const { api, scout } = await scoutOn(spec);
  const [plain, twice] = ['{ "to": "me" }', '{"to":"other","to":"me"}'].map((text) => ({
    operation: 'op',
    body_text: text,
  }));
  expect((await scout.invoke(twice)).confirmation.request.body).toBe(twice.body_text);
  const { token, request } = (await scout.invoke(plain)).confirmation;
  expect(request.body).toEqual({ to: 'me' });
  expect((await failureOf(scout.confirm({ ...twice, token }))).code).toBe('confirmation_invalid');
  expect(api.requests).toEqual([]);
});

test('a multipart body that the spec calls a string takes any fields and files', async () => {
  const fields = { to: 'de', upload: { base64: 'YQ==', name: 'a.txt' } };
  const { text } = await sent('POST /a', body('multipart/form-data', string), { body: fields });
  expect(text).toMatch(/name="to"\r\n\r\nde\r\n.*name="upload"; filename="a.txt"/s);
});

test('null removes a field in a merge patch, and only there', async () => {
  const schema = object({ meta: object({ label: string }) });
  const args = { body: { meta: { label: null } } };
  expect((await sent('PATCH /a', body('application/merge-patch+json', schema), args)).text).toBe(
    '{"meta":{"label":null}}',
  );
  expect((await failureOf(sent('PATCH /a', body('application/json', schema), args))).code).toBe('invalid_arguments');
});

test.each([
  ['plain', '"plain"'],
  ['{"a":1}', '{"a":1}'],
])('the text %s in a part of type JSON is sent as JSON', async (meta, expected) => {
  const operation = body('multipart/form-data', object({ meta: string }), {
    encoding: { meta: { contentType: 'application/json' } },
  });
  expect((await sent('POST /a', operation, { body: { meta } })).text).toContain(`\r\n\r\n${expected}\r\n`);
});

test("a query in a path's template, as RFC 6570 writes it, is a query", async () => {
  const operation = { parameters: [param('n', 'query', integer)] };
  expect((await sent('GET /a/{id}{?q,n}', operation, { params: { id: '1', q: 'x', n: 2 } })).url).toBe('/a/1?q=x&n=2');
  expect((await sent('GET /a{?q}', {}, {})).url).toBe('/a');
});
