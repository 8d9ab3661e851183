import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { HANDLED, reply, startApi } from './support/api.js';
import { overStdio } from './support/clients.js';
import { fileWith, folderWith } from './support/files.js';
import { failureOf, scoutOn } from './support/library.js';
import { NOTES } from './support/specs.js';

const READ = { operation: 'getNote', params: { id: '1' } };
const typed = (type, content, status = 200) => reply(status, content, { 'content-type': type });
const answered = async (answer, args, options) =>
  (await scoutOn(NOTES, () => answer, options)).send({ ...READ, ...args });
const bytesOf = (value) => Buffer.byteLength(JSON.stringify(value));

test.each([
  ['a 204', reply(204), undefined],
  ['JSON labelled as HTML', typed('text/html', '{"a":1}'), { a: 1 }],
  ['text labelled as JSON', typed('application/json', 'not json'), 'not json'],
  ['JSON with a byte-order mark', typed('application/json', '\ufeff{"a":1}'), { a: 1 }],
  ['Latin-1', typed('text/plain; charset=iso-8859-1', Buffer.from('café', 'latin1')), 'café'],
  ['Latin-1 labelled as UTF-8', typed('application/json; charset=utf-8', Buffer.from('"café"', 'latin1')), 'café'],
  ['UTF-16', typed('text/plain; charset=utf-16le', Buffer.from('日本', 'utf16le')), '日本'],
  [
    'XML in the encoding that it declares',
    typed('application/xml', Buffer.from('<?xml version="1.0" encoding="KOI8-R"?><a>\xc4\xc1</a>', 'latin1')),
    '<?xml version="1.0" encoding="KOI8-R"?><a>да</a>',
  ],
  ['text labelled as bytes', typed('application/octet-stream', 'a,b\n'), 'a,b\n'],
  ['lines of JSON', typed('application/x-ndjson', '{"a":1}\n{"a":2}\n'), [{ a: 1 }, { a: 2 }]],
  [
    'integers beyond 2^53',
    typed('application/json', '{"id":9007199254740993,"n":5}'),
    { id: '9007199254740993', n: 5 },
  ],
])('%s comes through', async (_name, answer, data) => {
  expect(await answered(answer)).toEqual({ status: answer.status, data });
});

test('only the useful headers are kept', async () => {
  const { headers } = await answered(
    reply(200, {}, { etag: '"a"', 'x-ratelimit-remaining': '9', 'set-cookie': 'a=b', server: 'x' }),
  );
  expect(headers).toEqual({ etag: '"a"', 'x-ratelimit-remaining': '9' });
});

test.each([
  [
    reply(422, { message: 'Validation Failed', errors: [{ field: 'title' }] }),
    'The API answered 422: Validation Failed',
  ],
  [reply(402, { error: { message: 'Your card was declined.' } }), 'The API answered 402: Your card was declined.'],
  [
    typed('text/html', '<html><style>p{}</style><h1>Not here</h1><script>x()</script></html>', 404),
    'The API answered 404: Not here',
  ],
  [reply(410), 'The API answered 410 Gone'],
])("an error carries the API's own message: %#", async (answer, message) => {
  expect(await failureOf(answered(answer))).toMatchObject({
    code: 'upstream_error',
    message,
    details: { status: answer.status },
  });
});

test('a body past the limit is stopped, also when it is small until unpacked', async () => {
  const big = JSON.stringify(Array(50_000).fill('abc'));
  for (const answer of [typed('application/json', big), reply(200, gzipSync(big), { 'content-encoding': 'gzip' })]) {
    expect(await failureOf(answered(answer, {}, { maxResponseBytes: 10_000 }))).toMatchObject({
      code: 'too_large',
      hint: expect.stringContaining('--max-response-bytes'),
    });
  }
});

test('an endless stream gives its start', async () => {
  const handler = (_request, response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: 1\n\n');
    return HANDLED;
  };
  const { send } = await scoutOn(NOTES, handler, { timeout: 2 });
  expect(await send(READ)).toMatchObject({ data: 'data: 1\n\n', note: expect.stringContaining('only its start') });
});

describe('files', () => {
  const bytes = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 1, 2, 255]);

  test('an image comes back as an image, and behind a handle', async () => {
    const api = await startApi(() => typed('image/png', bytes));
    const { raw, call } = await overStdio([fileWith(NOTES), '--base-url', api.url]);
    const { content } = await raw('invoke_operation', READ);
    expect(content[1]).toEqual({ type: 'image', mimeType: 'image/png', data: bytes.toString('base64') });
    expect(await call('read_result', { result: JSON.parse(content[0].text).truncated.result })).toEqual({
      data: bytes.toString('base64'),
    });
  });

  test.each([
    ['image/jpeg', bytes, ['image/png']],
    ['application/octet-stream', bytes, ['image/png']],
    ['image/png', Buffer.from('<html>Log in</html>'), []],
  ])('an image is known by its bytes, not by the label %s', async (label, content, types) => {
    const api = await startApi(() => typed(label, content));
    const { raw } = await overStdio([fileWith(NOTES), '--base-url', api.url]);
    expect((await raw('invoke_operation', READ)).content.slice(1).map(({ mimeType }) => mimeType)).toEqual(types);
  });

  test('a text attachment is both shown and saved', async () => {
    const filesDir = folderWith();
    const csv = Buffer.from('***\ncafé\n', 'latin1');
    const answer = reply(200, csv, { 'content-type': 'text/csv', 'content-disposition': 'attachment; filename=a.csv' });
    expect(await answered(answer, {}, { filesDir })).toEqual({
      status: 200,
      data: '***\ncafé\n',
      note: 'Saved as a.csv.',
    });
    expect(readFileSync(join(filesDir, 'a.csv'))).toEqual(csv);
  });

  test('a download stays inside the folder, and never replaces a file', async () => {
    const filesDir = folderWith({ 'report.pdf': 'mine' });
    const answer = reply(200, bytes, {
      'content-type': 'application/pdf',
      'content-disposition': 'attachment; filename="../../report.pdf"',
    });
    expect((await answered(answer, {}, { filesDir })).data).toEqual({
      type: 'application/pdf',
      size: 8,
      file: 'report-1.pdf',
    });
    expect(readdirSync(filesDir).map((name) => readFileSync(join(filesDir, name)))).toEqual([
      bytes,
      Buffer.from('mine'),
    ]);
  });
});

describe('select', () => {
  const rows = [
    { n: 2, kind: 'a' },
    { n: 3, kind: 'constructor' },
    { n: 5, kind: 'a' },
    { n: 7, kind: null },
  ];

  test.each([
    ['[?n > `2`].n', [3, 5, 7]],
    ['reverse(sort_by(@, &n))[0].n', 7],
    ['length([?n > `100`])', 0],
    ['sum([].n)', 17],
    ['count_by(@, &kind)', { a: 2, constructor: 1, null: 1 }],
    ['sum_by(@, &kind, &n)', { a: 7, constructor: 3, null: 7 }],
    ['group_by(@, &kind).a[].n', [2, 5]],
  ])('%s', async (select, data) => {
    expect(await answered(rows, { select })).toEqual({ status: 200, data });
  });

  test.each(['[?n >', 'lenght(@)', 'length(@, @)', '$.items[*]..x'])(
    '%s is refused before anything is sent',
    async (select) => {
      const { api, send } = await scoutOn(NOTES);
      expect((await failureOf(send({ ...READ, select }))).code).toBe('invalid_arguments');
      expect(api.requests).toEqual([]);
    },
  );

  test.each(['items[].n', '[].{a: missing}', 'sum([].kind)'])(
    '%s shows the shape, and keeps the data',
    async (select) => {
      const { scout, api } = await scoutOn(NOTES, () => rows);
      const { truncated } = await scout.invoke({ ...READ, select });
      expect(truncated.note).toContain('[4 × {n, kind}]');
      expect(await scout.readResult({ result: truncated.result, select: '[0].n' })).toEqual({ data: 2 });
      expect(api.requests).toHaveLength(1);
    },
  );

  test('one that explodes is stopped', async () => {
    const { truncated } = await answered(rows, { select: Array(60).fill('[@, @]').join(' | ') });
    expect(truncated.note).toContain('select failed');
  });
});

describe('oversized replies', () => {
  test('are cut to whole items, keep their small fields, and say what is missing', async () => {
    const items = Array.from({ length: 1000 }, (_, id) => ({ id, text: 'é'.repeat(50) }));
    const result = await answered({ items, total: 1000 });
    expect(bytesOf(result)).toBeLessThanOrEqual(20_000);
    expect(result.data).toEqual({ items: items.slice(0, result.data.items.length), total: 1000 });
    expect(result.truncated.note).toContain(`${result.data.items.length} of 1,000 items of items`);
  });

  test('a long text is paged without splitting a character', async () => {
    const text = '😀"\n'.repeat(20_000);
    const { scout } = await scoutOn(NOTES, () => typed('text/plain', text));
    const { result } = (await scout.invoke(READ)).truncated;
    const pages = [await scout.readResult({ result })];
    while (pages.at(-1).next) pages.push(await scout.readResult({ result, cursor: pages.at(-1).next }));
    expect(pages.map(({ data }) => data).join('')).toBe(text);
    expect(pages.every((page) => page.data.isWellFormed() && bytesOf(page) <= 20_000)).toBe(true);
    expect((await failureOf(scout.readResult({ result: 'res_invented' }))).code).toBe('unknown_result');
  });
});

describe('select on data as APIs send it', () => {
  const rows = [
    { id: 1, at: '2026-01-05', size: 9, title: 'Fix login', state: 'open' },
    { id: 2, at: '2026-03-01', size: null, title: null, state: 'open' },
    { id: 3, at: '2025-12-31', size: 20, title: 'Docs', state: 'closed' },
  ];

  test.each([
    ["[?at >= '2026-01-01'].id", [1, 2]],
    ['[?size > 10].id', [3]],
    ['[?size == null].id', [2]],
    ['max_by(@, &size).id', 3],
    ['sort_by(@, &size)[].id', [1, 3, 2]],
    ["[?contains(title, 'login')].id", [1]],
  ])('%s', async (select, data) => {
    expect(await answered(rows, { select })).toEqual({ status: 200, data });
  });

  test('a count of nothing says when the filter tests no real field', async () => {
    expect(await answered(rows, { select: 'length([?state == open])' })).toMatchObject({
      data: 0,
      note: expect.stringContaining('open, which no record has'),
    });
  });

  test.each(['sum([].sise)', '{sise: sum([].sise)}', 'sum_by(@, &state, &sise)', 'count_by(@, &sise)'])(
    'so does %s',
    async (select) => {
      expect((await answered(rows, { select })).note).toMatch(/sise, which no record has.*Did you mean size/);
    },
  );

  test.each([
    ['length(group_by(@, &state).open)', rows, 2],
    ['[].{n: size} | {n: sum([].n)}', rows, { n: 29 }],
    ['sum(items[].size)', { items: [], has_more: false }, 0],
  ])('but not %s', async (select, answer, data) => {
    expect(await answered(answer, { select })).toEqual({ status: 200, data });
  });

  test.each([
    ['[?id == 9007199254740993].n', [1]],
    ['[?contains(`[9007199254740993]`, id)].n', [1]],
    ['[?id > `9007199254740992`].n', [1, 3]],
    ['sort_by(@, &id)[].n', [2, 1, 3]],
  ])('integers beyond 2^53: %s', async (select, data) => {
    const text = '[{"n":1,"id":9007199254740993},{"n":2,"id":9007199254740992},{"n":3,"id":10000000000000000001}]';
    expect(await answered(typed('application/json', text), { select })).toEqual({ status: 200, data });
  });

  test('so does an empty list', async () => {
    const { truncated } = await answered(rows, { select: '[?state == "open"]' });
    expect(truncated.note).toMatch(/matched nothing.*open, which no record has.*single quotes/);
  });
});

test('a 200 that says it failed is an error', async () => {
  expect(await failureOf(answered({ ok: false, error: 'not_authed' }))).toMatchObject({
    code: 'upstream_error',
    message: 'The API answered 200 with an error: not_authed',
    hint: expect.stringContaining('No credential was sent'),
  });
});

test('a download keeps a name that was sent as raw UTF-8', async () => {
  const disposition = Buffer.from('attachment; filename="日本.pdf"').toString('latin1');
  const answer = reply(200, '%PDF', { 'content-type': 'application/pdf', 'content-disposition': disposition });
  expect((await answered(answer, {}, { filesDir: folderWith() })).data.file).toBe('日本.pdf');
});

test.each(['gzip', 'br'])('a reply that is wrongly marked %s is not taken for a lost connection', async (encoding) => {
  const handler = ({ headers }) =>
    reply(200, { plain: true }, headers['accept-encoding'] === 'identity' ? {} : { 'content-encoding': encoding });
  const { send } = await scoutOn(NOTES, handler);
  expect(await failureOf(send(READ))).toMatchObject({
    code: 'upstream_error',
    hint: expect.stringContaining('Accept-Encoding: identity'),
  });
  const mended = await scoutOn(NOTES, handler, { headers: { 'Accept-Encoding': 'identity' } });
  expect((await mended.send(READ)).data).toEqual({ plain: true });
});
