import { expect, test } from 'vitest';
import { checkHeaders, getOptionsByApi, parseBaseUrl, readTls } from '../../src/engine/api-settings.js';

const byApi = (options) => Object.fromEntries(getOptionsByApi(options, (key) => `--${key}`));
const TWO_APIS = { a: { spec: 'a.json' }, b: { spec: 'b.json', timeout: 5 } };

test('a single spec gets the options of an API, and not those of the server', () => {
  expect(byApi({ spec: 'a.json', token: 't', filesDir: 'files' })).toEqual({
    '': { spec: 'a.json', token: 't', confirm: 'auto' },
  });
});

test('with several APIs, a top-level option is a default', () => {
  expect(byApi({ apis: TWO_APIS, timeout: 9 })).toMatchObject({ a: { timeout: 9 }, b: { timeout: 5 } });
});

test('with one API, a top-level option wins, but adds to maps and exclusions', () => {
  const own = { spec: 'a.json', token: 'own', tags: ['own'], excludeTags: ['own'], headers: { a: 'own', b: 'own' } };
  const { a } = byApi({ apis: { a: own }, token: 'top', tags: ['top'], excludeTags: ['top'], headers: { b: 'top' } });
  expect(a).toMatchObject({
    token: 'top',
    tags: ['top'],
    excludeTags: ['own', 'top'],
    headers: { a: 'own', b: 'top' },
  });
});

test.each([
  [{ confirm: 'off' }, { confirm: 'human' }, { confirm: 'human' }],
  [{ confirm: 'auto' }, { confirm: 'token' }, { confirm: 'auto' }],
  [{}, { confirm: 'off' }, { confirm: 'off' }],
  [{ readOnly: false }, { readOnly: true }, { readOnly: true }],
  [{ readOnly: true }, { readOnly: false }, { readOnly: true }],
])('of %j and %j, the stricter wins', (topLevel, own, expected) => {
  expect(byApi({ ...topLevel, apis: { a: { spec: 'a.json', ...own } } }).a).toMatchObject(expected);
});

test.each([
  [{}, 'No spec was given.'],
  [{ apis: TWO_APIS, token: 't' }, '--token does not say which API it is for.'],
  [{ apis: { a: TWO_APIS.a }, spec: 'b.json' }, '--spec does not say which API it is for.'],
  [{ apis: { 'a:b': TWO_APIS.a } }, '"a:b" is not a valid name'],
  [{ spec: 'a.json', confirm: 'never' }, 'There is no confirm mode "never".'],
])('%j is refused', (options, message) => {
  expect(() => byApi(options)).toThrow(message);
});

test('a user and password in the base URL become the basic credential, unless that is set', () => {
  const baseUrl = 'https://user:p%40ss@api.test/v1';
  const parsed = parseBaseUrl({ baseUrl }, '--base-url');

  expect([parsed.baseUrl.href, parsed.basic]).toEqual(['https://api.test/v1', 'user:p@ss']);
  expect(parseBaseUrl({ baseUrl, basic: 'a:b' }, '--base-url').basic).toBe('a:b');
  expect(() => parseBaseUrl({ baseUrl: 'api.test' }, '--base-url')).toThrow('--base-url is not an http or https URL.');
});

test('a wrong header is refused without showing what may be a secret', () => {
  expect(() => checkHeaders({ 'X-Key secret': '' })).toThrow(/^A configured header has an invalid name\.$/);
  expect(() => checkHeaders({ 'X-Key': 'a\r\nHost: b' })).toThrow('The header X-Key contains a line break');
  expect(() => checkHeaders({ 'X-Key': 'a\tb' })).not.toThrow();
});

test('a client certificate needs a key, which may be in the same text', async () => {
  const cert = '-----BEGIN CERTIFICATE-----';
  const both = `${cert}\n-----BEGIN PRIVATE KEY-----`;

  expect(await readTls({ cert: both })).toEqual({ cert: both, key: both });
  await expect(readTls({ cert })).rejects.toThrow('needs its key');
  await expect(readTls({ ca: 'missing.pem' })).rejects.toHaveProperty('cause.code', 'ENOENT');
});
