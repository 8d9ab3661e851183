import { expect, test } from 'vitest';
import { checkAuthenticationSettings } from '../../src/http/check-settings.js';

const ISSUER = 'https://issuer.example.com';

function getWarnings(host, options) {
  const warnings = [];
  checkAuthenticationSettings(options, { host, port: 3000 }, { warn: (message) => warnings.push(message) });
  return warnings;
}

test.each([
  ['127.0.0.1', {}],
  ['::1', { oauthIssuer: 'http://localhost:8080' }],
  ['0.0.0.0', { serverKeys: ['x'.repeat(16)] }],
  ['0.0.0.0', { oauthIssuer: ISSUER, publicUrl: 'https://scout.example.com' }],
])('on %s, %j is accepted', (host, options) => {
  expect(getWarnings(host, options)).toEqual([]);
});

test.each([
  ['127.0.0.1', { serverKeys: ['x'.repeat(15)] }, 'short enough to guess'],
  ['0.0.0.0', { allowUnauthenticated: true }, 'count as one caller'],
])('on %s, %j gives a warning', (host, options, warning) => {
  expect(getWarnings(host, options)).toEqual([expect.stringContaining(warning)]);
});

test.each([
  ['0.0.0.0', {}, 'no authentication'],
  ['0.0.0.0', { serverKeys: [] }, 'no authentication'],
  ['0.0.0.0', { oauthIssuer: ISSUER, allowUnauthenticated: true }, 'needs --public-url'],
  ['127.0.0.1', { oauthAudience: 'scout' }, 'need --oauth-issuer'],
  ['127.0.0.1', { oauthJwksUrl: `${ISSUER}/keys` }, 'need --oauth-issuer'],
  ['127.0.0.1', { oauthWriteScope: 'edit' }, 'need --oauth-issuer'],
  ['127.0.0.1', { oauthIssuer: 'http://issuer.example.com' }, 'plain http'],
  ['127.0.0.1', { oauthIssuer: ISSUER, oauthJwksUrl: 'http://keys.example.com' }, 'plain http'],
  ['127.0.0.1', { publicUrl: 'scout' }, '--public-url'],
])('on %s, %j is refused', (host, options, message) => {
  expect(() => getWarnings(host, options)).toThrow(message);
});
