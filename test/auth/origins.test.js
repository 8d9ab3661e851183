import { expect, test } from 'vitest';
import { Origins } from '../../src/auth/origins.js';

const SERVERS = [{ url: 'https://api.test/v1' }, { url: 'http://plain.test' }, { url: 'http://localhost:8080' }];

function createOrigins({ baseUrl, allow } = {}) {
  return new Origins(SERVERS, { baseUrl: baseUrl && new URL(baseUrl), variables: {} }, allow);
}

test.each([
  [{}, ['https://api.test', 'http://localhost:8080']],
  [{ allow: ['https://api.test', 'http://plain.test'] }, ['https://api.test']],
  [{ baseUrl: 'http://mine.test/v2' }, ['http://mine.test']],
  [{ baseUrl: 'https://mine.test', allow: ['https://api.test'] }, ['https://mine.test']],
])('with %j, credentials may go to %j', (settings, expected) => {
  expect(createOrigins(settings).trusted).toEqual(expected);
});

test.each([
  [{}, 'https://api.test/other', true],
  [{}, 'http://api.test/v1', false],
  [{}, 'https://api.test:8443/v1', false],
  [{}, 'https://eu.api.test/v1', false],
  [{ baseUrl: 'https://mine.test' }, 'https://api.test/v1', false],
  [{ allow: ['https://cdn.test'] }, 'https://api.test/v1', false],
  [{ allow: ['https://cdn.test'] }, 'https://cdn.test', false],
])("with %j, %s is on the API's origin: %s", (settings, url, expected) => {
  expect(createOrigins(settings).isApiOrigin(new URL(url))).toBe(expected);
});

test('plain http is refused only for a request with credentials', () => {
  const url = new URL('http://plain.test/a');
  expect(() => createOrigins().checkRequestUrl(url, false)).not.toThrow();
  expect(() => createOrigins().checkRequestUrl(url, true)).toThrow('not sent over plain http');
});

test('an origin that is not allowed is refused even without credentials', () => {
  const origins = createOrigins({ allow: ['https://cdn.test'] });
  expect(() => origins.checkRequestUrl(new URL('https://api.test'), false)).toThrow('not among the allowed origins');
});

test.each([
  [{}, 'https://login.test/token', true],
  [{}, 'http://login.test/token', false],
  [{ allow: ['https://api.test'] }, 'https://login.test/token', false],
  [{ baseUrl: 'http://mine.test' }, 'https://login.test/token', false],
  [{ baseUrl: 'http://mine.test' }, 'http://mine.test/token', true],
  [{ baseUrl: 'http://mine.test', allow: ['https://login.test'] }, 'https://login.test/token', true],
])("with %j, the spec's token URL %s is trusted: %s", (settings, url, expected) => {
  expect(createOrigins(settings).trustsTokenUrl(new URL(url))).toBe(expected);
});
