import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { failureOf, scoutOn } from '../support/library.js';
import { sent } from '../support/requests.js';
import { integer, object, param, specOf, string } from '../support/specs.js';

const SEEDED = { seed: 20_240_229, numRuns: 200 };
const pairsOf = (text, separator) => text.split(separator).map((pair) => pair.split('=').map(decodeURIComponent));

test('a serialized parameter parses back to its value', async () => {
  const listed = (text, separator) => text.split(separator).map(decodeURIComponent);
  const styles = [
    ['path', 'simple', false, ({ path }) => listed(path.slice(3), ',')],
    ['path', 'label', false, ({ path }) => listed(path.slice(4), ',')],
    ['path', 'matrix', true, ({ path }) => pairsOf(path.slice(4), ';').map(([, value]) => value)],
    ['query', 'form', true, ({ search }) => new URLSearchParams(search).getAll('v')],
    ['query', 'form', false, ({ search }) => listed(search.slice(2), ',')],
    ['query', 'deepObject', true, ({ query }) => Object.values(query)],
    ['cookie', 'form', false, ({ headers }) => listed(headers.cookie.slice(2), ',')],
  ];
  const operations = styles.map(([place, style, explode], index) => [
    `GET /${index}${place === 'path' ? '/{v}' : ''}`,
    { operationId: `op${index}`, parameters: [param('v', place, { type: 'array' }, { style, explode })] },
  ]);
  const { api, send } = await scoutOn(specOf(Object.fromEntries(operations)));
  const item = fc
    .oneof(fc.string({ minLength: 1 }), fc.string({ unit: 'binary', minLength: 1 }))
    .filter((text) => !/(?:^|[/\\])\.\.?(?:$|[/\\])/.test(text));
  const property = fc.asyncProperty(fc.nat(styles.length - 1), fc.array(item, { minLength: 1 }), async (index, v) => {
    await send({ operation: `op${index}`, params: { v } });
    expect(styles[index][3](api.requests.at(-1))).toEqual(v);
  });
  await fc.assert(property, SEEDED);
});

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

test("a query in a path's template, as RFC 6570 writes it, is a query", async () => {
  const operation = { parameters: [param('n', 'query', integer)] };
  expect((await sent('GET /a/{id}{?q,n}', operation, { params: { id: '1', q: 'x', n: 2 } })).url).toBe('/a/1?q=x&n=2');
  expect((await sent('GET /a{?q}', {}, {})).url).toBe('/a');
});
