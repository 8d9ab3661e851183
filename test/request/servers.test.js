import { expect, test } from 'vitest';
import { chooseServer, requireServer } from '../../src/request/servers.js';

const SPEC_URL = 'http://docs.test/specs/api.json';
const toServers = (urls) => urls.map((url) => ({ url }));

test.each([
  [['https://a.test/v1', 'https://b.test'], undefined, 'https://a.test/v1'],
  [['http://a.test', 'https://b.test', 'https://a.test'], undefined, 'https://a.test/'],
  [['http://a.test', 'https://b.test'], undefined, 'http://a.test/'],
  [['wss://a.test', '/v1', 'https://b.test'], undefined, 'https://b.test/'],
  [['a.test/v1'], SPEC_URL, 'https://a.test/v1'],
  [['myhost:8080'], undefined, 'https://myhost:8080/'],
  [['//a.test/v1'], undefined, 'https://a.test/v1'],
  [['//a.test/v1'], SPEC_URL, 'http://a.test/v1'],
  [['/v1'], SPEC_URL, 'http://docs.test/v1'],
  [['v1.0'], SPEC_URL, 'http://docs.test/specs/v1.0'],
  [[], SPEC_URL, 'http://docs.test/'],
])('of %j, in a spec from %s, %s is chosen', (urls, specUrl, expected) => {
  expect(chooseServer(toServers(urls), { variables: {}, specUrl }).href).toBe(expected);
});

test.each([
  [{ default: 'us', enum: ['eu', 'us'] }, {}, 'us.a.test'],
  [{ default: 'us' }, { region: 'asia' }, 'asia.a.test'],
  [{ enum: ['eu', 'us'] }, {}, 'eu.a.test'],
])('the variable %j with the settings %j gives %s', (region, variables, host) => {
  expect(chooseServer([{ url: 'https://{region}.a.test', variables: { region } }], { variables }).host).toBe(host);
});

test('a base URL replaces the servers', () => {
  const baseUrl = new URL('https://own.test');
  expect(chooseServer(toServers(['https://a.test']), { baseUrl, variables: {} }).href).toBe('https://own.test/');
});

test.each([
  [[], 'the spec names no server'],
  [['/v1'], '"/v1" names no http(s) host'],
  [['https://{tenant}.a.test'], 'needs --server-var tenant=VALUE'],
])('with %j, nothing can be sent', (urls, reason) => {
  expect(() => requireServer(toServers(urls), { variables: {} })).toThrow(
    expect.objectContaining({ code: 'not_sent', message: expect.stringContaining(reason) }),
  );
});
