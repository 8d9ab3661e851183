import { expect, test } from 'vitest';
import { addCredentials } from '../../src/auth/add-credentials.js';

const createRequest = (query = '', headers = {}) => ({ url: new URL(`https://api.test/a${query}`), headers });

test.each([
  ['', 'a b&c', '?key=a%20b%26c'],
  ['?q=a+b,c', 'secret', '?q=a+b,c&key=secret'],
  ['?key=1&q=2&%6Bey=3&key', 'secret', '?q=2&key=secret'],
  ['', '***', '?key=***'],
])('the query %j with the key %j becomes %j', (query, value, expected) => {
  const { url } = addCredentials(createRequest(query), [{ location: 'query', name: 'key', value }], {});
  expect(url.search).toBe(expected);
});

test('a credential replaces an argument, and a configured header replaces both', () => {
  const request = createRequest('', { 'x-a': 'argument', 'x-b': 'argument', 'x-c': 'argument' });
  const credentials = ['x-a', 'x-b'].map((name) => ({ location: 'header', name, value: 'credential' }));
  expect(addCredentials(request, credentials, { 'x-b': 'configured' }).headers).toEqual({
    'x-a': 'credential',
    'x-b': 'configured',
    'x-c': 'argument',
  });
});

test('cookies from all sources share one header', () => {
  const request = createRequest('', { cookie: 'sid=argument; theme=dark; tenant=argument' });
  const credential = { location: 'cookie', name: 'sid', value: 'secret' };
  expect(addCredentials(request, [credential], { cookie: 'tenant=acme;lang=en' }).headers).toEqual({
    cookie: 'theme=dark; sid=secret; tenant=acme; lang=en',
  });
});

test('the request itself stays without credentials', () => {
  const request = createRequest();
  const credentials = ['header', 'query', 'cookie'].map((location) => ({ location, name: 'key', value: 'secret' }));
  addCredentials(request, credentials, {});
  expect([request.url.href, request.headers]).toEqual(['https://api.test/a', {}]);
});
