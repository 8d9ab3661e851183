import { describe, expect, test } from 'vitest';
import { HostCheck } from '../../src/http/host-check.js';

const WITH_KEY = { serverKeys: ['a-key-that-is-long-enough'] };
const WITH_NAME = { allowHosts: ['scout.example.com'] };

/** Returns `allowed`, or the status of the error. */
function check(listenHost, options, headers) {
  try {
    new HostCheck(options, { host: listenHost, port: 3000 }).check(headers);
    return 'allowed';
  } catch (error) {
    return error.status;
  }
}

describe('Host', () => {
  test.each([
    ['localhost:3000', {}, 'allowed'],
    ['LOCALHOST', {}, 'allowed'],
    ['127.0.0.2', {}, 'allowed'],
    ['[::1]:3000', {}, 'allowed'],
    ['scout.example.com:8443', WITH_NAME, 'allowed'],
    ['scout.example.com', { publicUrl: 'https://scout.example.com/mcp' }, 'allowed'],
    ['a.scout.example.com', WITH_NAME, 403],
    ['localhost.example.com', {}, 403],
    ['example.com@localhost', {}, 403],
    ['192.0.2.1', {}, 403],
    ['other.example.com', WITH_KEY, 403],
    [undefined, {}, 403],
    ['not a host', { allowHosts: ['not a host either'] }, 403],
  ])('on loopback, %s with %j is %s', (host, options, expected) => {
    expect(check('127.0.0.1', options, { host })).toBe(expected);
  });

  test.each([
    ['192.0.2.1:3000', WITH_NAME, 'allowed'],
    ['[2001:db8::1]', {}, 'allowed'],
    ['other.example.com', WITH_KEY, 'allowed'],
    ['other.example.com', { oauthIssuer: 'https://issuer.example.com' }, 'allowed'],
    ['other.example.com', { ...WITH_KEY, ...WITH_NAME }, 403],
    ['other.example.com', { allowUnauthenticated: true }, 403],
  ])('on all interfaces, %s with %j is %s', (host, options, expected) => {
    expect(check('0.0.0.0', options, { host })).toBe(expected);
  });

  test('the name that the server listens on is allowed', () => {
    expect(check('scout.internal', {}, { host: 'scout.internal:3000' })).toBe('allowed');
  });
});

test.each([
  ['http://localhost:6274', {}, 'allowed'],
  ['https://scout.example.com', WITH_NAME, 'allowed'],
  ['https://other.example.com', WITH_KEY, 403],
  ['http://192.0.2.1', {}, 403],
  ['null', {}, 403],
  ['', {}, 403],
])('the Origin %j with %j is %s', (origin, options, expected) => {
  expect(check('0.0.0.0', options, { host: 'localhost', origin })).toBe(expected);
});
