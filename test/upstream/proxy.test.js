import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { findProxy } from '../../src/upstream/proxy.js';

const PROXY = 'http://proxy.test:3128';
const OTHER = 'http://other.test';

beforeEach(() => {
  for (const name of Object.keys(process.env)) {
    if (name.toLowerCase().endsWith('_proxy')) vi.stubEnv(name, undefined);
  }
});
afterEach(() => vi.unstubAllEnvs());

function findProxyWith(variables, url) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  return findProxy(new URL(url));
}

test.each([
  [{}, 'https://api.test', undefined],
  [{ HTTPS_PROXY: PROXY }, 'https://api.test', PROXY],
  [{ HTTPS_PROXY: PROXY }, 'http://api.test', undefined],
  [{ http_proxy: PROXY }, 'http://api.test', PROXY],
  [{ ALL_PROXY: PROXY }, 'https://api.test', PROXY],
  [{ ALL_PROXY: OTHER, HTTPS_PROXY: PROXY }, 'https://api.test', PROXY],
  [{ HTTPS_PROXY: 'proxy.test:3128' }, 'https://api.test', PROXY],
  [{ HTTPS_PROXY: 'https://proxy.test' }, 'https://api.test', 'https://proxy.test'],
  [{ HTTP_PROXY: PROXY }, 'http://localhost:8080', undefined],
  [{ HTTPS_PROXY: PROXY }, 'https://localhost:8080', PROXY],
])('with %j, the proxy for %s is %s', (variables, url, expected) => {
  expect(findProxyWith(variables, url)).toBe(expected);
});

test.each([
  [{ npm_config_https_proxy: PROXY }, PROXY],
  [{ NPM_CONFIG_PROXY: PROXY }, PROXY],
  [{ npm_config_https_proxy: PROXY, HTTPS_PROXY: OTHER }, PROXY],
  [{ npm_config_proxy: OTHER, HTTPS_PROXY: PROXY }, PROXY],
  [{ npm_config_proxy: PROXY, ALL_PROXY: OTHER }, PROXY],
  [{ npm_config_https_proxy: '', HTTPS_PROXY: PROXY }, PROXY],
  [{ npm_config_proxy: PROXY, NO_PROXY: 'api.test' }, undefined],
  [{ HTTPS_PROXY: PROXY, npm_config_no_proxy: 'api.test' }, undefined],
])("npm's variables count: %j gives %s", (variables, expected) => {
  expect(findProxyWith(variables, 'https://api.test')).toBe(expected);
});

test.each([
  ['*', 'https://api.test', true],
  ['a.test, API.test', 'https://api.test', true],
  ['api.test', 'https://eu.api.test', true],
  ['api.test', 'https://myapi.test', false],
  ['.api.test', 'https://eu.api.test', true],
  ['.api.test', 'https://api.test', false],
  ['*.api.test', 'https://eu.api.test', true],
  ['api.test:443', 'https://api.test', true],
  ['api.test:443', 'https://api.test:8443', false],
  ['10.0.0.0/8', 'https://10.1.2.3', true],
  ['10.0.0.0/8', 'https://11.1.2.3', false],
  ['10.0.0.0/99', 'https://10.1.2.3', false],
  ['2001:db8::/32', 'https://[2001:db8::1]', true],
  ['::1', 'https://[::1]', true],
  ['[::1]:8443', 'https://[::1]:8443', true],
])('NO_PROXY=%s skips the proxy for %s: %s', (NO_PROXY, url, isSkipped) => {
  expect(findProxyWith({ HTTPS_PROXY: PROXY, NO_PROXY }, url)).toBe(isSkipped ? undefined : PROXY);
});
