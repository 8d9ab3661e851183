import { expect, test } from 'vitest';
import { getCredentialKind, getPlacement } from '../../src/auth/security-scheme.js';

const http = (scheme) => ({ type: 'http', scheme });
const apiKey = (location, name) => ({ type: 'apiKey', in: location, name });

function place(scheme, secret, isToken = false) {
  const { location, name, format } = getPlacement(scheme, isToken);
  return `${location} ${name}: ${format(secret)}`;
}

test.each([
  [apiKey('header', 'X-Key'), 'apiKey'],
  [http('Basic'), 'basic'],
  [http('bearer'), 'token'],
  [{ type: 'oauth2' }, 'token'],
  [{ type: 'openIdConnect' }, 'token'],
])('%j takes the option %s', (scheme, expected) => {
  expect(getCredentialKind(scheme)).toBe(expected);
});

test.each([
  [http('bearer'), 'abc', 'header authorization: Bearer abc'],
  [http('bearer'), 'token abc', 'header authorization: token abc'],
  [http('DPoP'), 'abc', 'header authorization: DPoP abc'],
  [{ type: 'oauth2' }, 'abc', 'header authorization: Bearer abc'],
  // The example of RFC 7617.
  [http('basic'), 'Aladdin:open sesame', 'header authorization: Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ=='],
  [http('basic'), 'key', 'header authorization: Basic a2V5Og=='],
  [apiKey('header', 'X-Key'), 'abc', 'header x-key: abc'],
  [apiKey('query', 'apiKey'), 'abc', 'query apiKey: abc'],
  [apiKey('cookie', 'SID'), 'abc', 'cookie SID: abc'],
  [apiKey('header', 'Authorization'), 'abc', 'header authorization: abc'],
])('%j writes %j as %j', (scheme, secret, expected) => {
  expect(place(scheme, secret)).toBe(expected);
});

test('a token that is used as an API key gets "Bearer" only in the Authorization header', () => {
  expect(place(apiKey('header', 'Authorization'), 'abc', true)).toBe('header authorization: Bearer abc');
  expect(place(apiKey('header', 'X-Key'), 'abc', true)).toBe('header x-key: abc');
});
