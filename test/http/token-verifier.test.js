import { once } from 'node:events';
import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { expect, onTestFinished, test } from 'vitest';
import { TokenVerifier } from '../../src/http/token-verifier.js';

const { publicKey, privateKey } = await generateKeyPair('ES256');
const PUBLIC_JWK = await exportJWK(publicKey);

/** Starts an issuer on loopback that has only OpenID Connect metadata. A test may replace `issuer.sendKeys`. */
async function startIssuer(keyMembers = {}) {
  const warnings = [];
  const issuer = {
    warnings,
    sendKeys: (response) => response.end(JSON.stringify({ keys: [{ ...PUBLIC_JWK, ...keyMembers }] })),
  };
  const server = createServer((request, response) => {
    if (request.url === '/keys') issuer.sendKeys(response);
    else if (request.url === '/.well-known/openid-configuration') response.end(`{"jwks_uri": "${url}/keys"}`);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());

  const url = `http://127.0.0.1:${server.address().port}`;
  const verifier = new TokenVerifier({ url, audience: 'scout' }, { warn: (message) => warnings.push(message) });
  issuer.verify = async (claims, header, key = privateKey) => {
    const token = new SignJWT({ iss: url, aud: 'scout', sub: 'user-1', exp: Date.now() / 1000 + 600, ...claims });
    return verifier.verify(await token.setProtectedHeader({ alg: 'ES256', ...header }).sign(key));
  };
  return issuer;
}

test.each([
  [{ scope: 'read write' }, 'user-1', ['read', 'write']],
  [{ scp: ['read', 'write'] }, 'user-1', ['read', 'write']],
  [{ sub: undefined, client_id: 'client-1', azp: 'client-2' }, 'client-1', []],
  [{ sub: '', azp: 'client-2' }, 'client-2', []],
])('the claims %j give the subject %s and the scopes %j', async (claims, subject, scopes) => {
  const issuer = await startIssuer();
  expect(await issuer.verify(claims)).toEqual({ subject, scopes });
});

test('two tokens that name nobody are two callers', async () => {
  const issuer = await startIssuer();
  const first = await issuer.verify({ sub: undefined, jti: '1' });
  const second = await issuer.verify({ sub: undefined, jti: '2' });
  expect(first.subject).not.toBe(second.subject);
});

test.each([
  ['exp', 1000],
  ['exp', undefined],
  ['aud', 'another-server'],
  ['iss', 'https://other.example.com'],
])('a token whose %s is %j is refused', async (claim, value) => {
  const issuer = await startIssuer();
  expect(await issuer.verify({ [claim]: value })).toEqual({ failureReason: expect.stringContaining(`'${claim}'`) });
});

test('a token that is signed with another key, or with HMAC, is refused', async () => {
  const issuer = await startIssuer();
  const otherKey = (await generateKeyPair('ES256')).privateKey;

  expect((await issuer.verify({}, {}, otherKey)).failureReason).toContain('signature');
  expect((await issuer.verify({}, { alg: 'HS256' }, new Uint8Array(32))).failureReason).toContain("'alg'");
});

test.each([
  [{ key_ops: ['sign', 'verify'] }, {}, 'subject'],
  [{ alg: null, use: null }, {}, 'subject'],
  [{}, { kid: null }, 'subject'],
  [{ key_ops: ['sign'] }, {}, 'failureReason'],
  [{ use: 'enc' }, {}, 'failureReason'],
  [{ kid: 'a' }, { kid: 'b' }, 'failureReason'],
])('a key with %j and a token header with %j give a %s', async (keyMembers, header, resultKey) => {
  const issuer = await startIssuer(keyMembers);
  expect(await issuer.verify({}, header)).toHaveProperty(resultKey);
});

test.each([
  ['an error status', (response) => response.writeHead(500).end(), 'Expected 200'],
  ['a redirect', (response) => response.writeHead(302, { location: '/keys' }).end(), 'Expected 200'],
  ['HTML', (response) => response.end('<html>'), 'Failed to parse'],
  ['no key set', (response) => response.end('{}'), 'malformed'],
  ['a closed connection', (response) => response.destroy(), 'closed'],
])('%s in place of the keys gives a 503, and the next token tries again', async (_name, sendFailure, reason) => {
  const issuer = await startIssuer();
  const { sendKeys } = issuer;

  issuer.sendKeys = sendFailure;
  await expect(issuer.verify()).rejects.toMatchObject({ status: 503, headers: { 'retry-after': '5' } });
  expect(issuer.warnings).toEqual([expect.stringContaining(reason)]);

  issuer.sendKeys = sendKeys;
  expect((await issuer.verify()).subject).toBe('user-1');
});
