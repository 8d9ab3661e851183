import * as yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { fileWith } from '../support/files.js';
import { createScout, scoutOn } from '../support/library.js';
import { opened } from '../support/opened-spec.js';
import { param, specOf, string } from '../support/specs.js';
import { everyId } from '../support/walk.js';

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

test('a stray --- after a YAML spec changes nothing', async () => {
  const spec = '---\nopenapi: 3.0.0\ninfo: {title: a, version: 1}\npaths: {/a: {get: {operationId: op}}}\n---\n';
  expect(everyId(await createScout({ spec }))).toEqual(['op']);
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
