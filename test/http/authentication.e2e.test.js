import { OAuth2Server } from 'oauth2-mock-server';
import { expect, onTestFinished, test } from 'vitest';
import { overHttp } from '../support/clients.js';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { ALICE, BOB, INITIALIZE, KEYS, longPages, PING, post, serving, statusOf } from '../support/http-server.js';
import { NOTES } from '../support/specs.js';

const READ = { operation: 'listNotes' };
const WRITE = { operation: 'createNote', body: { text: 'a' } };

test('Host and Origin are checked, and a big body gets a 413', async () => {
  const { url } = await serving(['--allow-host', 'scout.example.com']);
  const cases = [
    {},
    { host: 'evil.example.com' },
    { origin: 'https://evil.example.com' },
    { origin: 'null' },
    { host: 'scout.example.com' },
    { origin: 'http://localhost:6274' },
  ];
  expect(await Promise.all(cases.map((headers) => statusOf(url, INITIALIZE, headers)))).toEqual([
    200, 403, 403, 403, 200, 200,
  ]);
  expect(await statusOf(url, { text: 'x'.repeat(5 * 1024 * 1024) })).toBe(413);
  expect((await fetch(`${url}/sse`)).status).toBe(404);
});

test('beyond loopback it does not start without authentication', async () => {
  expect(await run([fileWith(NOTES), '--http', '0.0.0.0:0'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('OPENAPI_SCOUT_SERVER_KEYS'),
  });
});

test('keys admit callers, and sessions, tokens, cursors and handles are their own', async () => {
  const { url, api } = await serving([], KEYS, longPages);
  expect([
    await statusOf(url, INITIALIZE),
    await statusOf(url, INITIALIZE, { authorization: `Bearer ${ALICE}x` }),
  ]).toEqual([401, 401]);
  const session = (await post(url, INITIALIZE, { authorization: `Bearer ${ALICE}` })).headers['mcp-session-id'];
  expect(
    await Promise.all(
      [ALICE, BOB].map((key) => statusOf(url, PING, { authorization: `Bearer ${key}`, 'mcp-session-id': session })),
    ),
  ).toEqual([200, 404]);
  const [alice, bob] = await Promise.all([ALICE, BOB].map((token) => overHttp(url, { token })));
  const [previewed, { more, truncated }] = [await alice.preview(WRITE), await alice.invoke(READ)];
  const stolen = [
    await bob.confirm(previewed),
    await bob.invoke({ ...READ, cursor: more.cursor }),
    await bob.call('read_result', { result: truncated.result }),
  ];
  expect(stolen.map(({ error }) => error.code)).toEqual([
    'confirmation_invalid',
    'invalid_arguments',
    'unknown_result',
  ]);
  expect((await alice.confirm(previewed)).status).toBe(200);
  expect(api.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
});

test("only a named header is forwarded, masked, and never the caller's own key", async () => {
  const { url, api } = await serving(['--forward-header', 'X-Upstream:Authorization'], KEYS, ({ headers }) => ({
    saw: headers.authorization,
  }));
  const alice = await overHttp(url, {
    token: ALICE,
    client: 'SDK 1',
    headers: { 'X-Upstream': 'Bearer alice-upstream', 'X-Other': 'no' },
  });
  expect(JSON.stringify([await alice.invoke(WRITE), await alice.invoke(READ)])).not.toContain('alice-upstream');
  await (await overHttp(url, { token: BOB, headers: { 'X-Upstream': `Bearer ${BOB}` } })).invoke(READ);
  expect(api.requests.map(({ headers }) => [headers.authorization, headers['x-other']])).toEqual([
    ['Bearer alice-upstream', undefined],
    [undefined, undefined],
  ]);
  expect((await run([fileWith(NOTES), '--http', '0', '--forward-header', 'Authorization'], { env: KEYS })).code).toBe(
    2,
  );
});

test('OAuth: metadata, the challenge, refused tokens and the write scope', async () => {
  const issuer = new OAuth2Server();
  await issuer.issuer.keys.generate('RS256');
  await issuer.start(0, '127.0.0.1');
  onTestFinished(() => issuer.stop());
  issuer.issuer.url = `http://127.0.0.1:${issuer.address().port}`;
  const { url, api } = await serving(['--oauth-issuer', issuer.issuer.url]);
  const tokenWith = (claims) =>
    issuer.issuer.buildToken({
      scopesOrTransform: (_header, payload) =>
        Object.assign(payload, { sub: 'alice', aud: `${url}/mcp`, scope: 'read', ...claims }),
    });
  const challenge = (await post(url, INITIALIZE)).headers['www-authenticate'];
  expect(await (await fetch(/resource_metadata="([^"]+)"/.exec(challenge)[1])).json()).toMatchObject({
    resource: `${url}/mcp`,
    authorization_servers: [issuer.issuer.url],
  });
  const [header, payload] = (await tokenWith({})).split('.');
  const unsigned = `${Buffer.from('{"alg":"none"}').toString('base64url')}.${payload}.`;
  const wrong = await Promise.all(
    [{ exp: 1000 }, { exp: undefined }, { aud: 'https://other.example.com' }, { iss: 'https://other.example.com' }].map(
      tokenWith,
    ),
  );
  for (const token of [...wrong, unsigned, `${header}.${payload}.AAAA`])
    expect(await statusOf(url, INITIALIZE, { authorization: `Bearer ${token}` })).toBe(401);
  const [reader, writer] = [
    await overHttp(url, { token: await tokenWith({}) }),
    await overHttp(url, { token: await tokenWith({ scope: 'read write' }) }),
  ];
  const previewed = await writer.preview(WRITE);
  await expect(reader.invoke(WRITE)).rejects.toMatchObject({ requiredScope: 'write' });
  await expect(reader.confirm(previewed)).rejects.toMatchObject({ requiredScope: 'write' });
  expect((await reader.invoke(READ)).status).toBe(200);
  await writer.confirm(previewed);
  expect(api.routes()).toEqual(['GET /notes', 'POST /notes']);
});

test("a write goes out with the caller's credential only if it was previewed with one, and the reverse", async () => {
  const { url, api } = await serving(['--forward-header', 'X-Up:Authorization'], KEYS);
  const withOwn = await overHttp(url, { token: ALICE, headers: { 'X-Up': 'own-token' } });
  const without = await overHttp(url, { token: ALICE });
  expect((await without.confirm(await withOwn.preview(WRITE))).error.code).toBe('confirmation_invalid');
  expect((await withOwn.confirm(await without.preview(WRITE))).error.code).toBe('confirmation_invalid');
  expect(api.requests).toEqual([]);
});

test('a token holds for a renewed credential, but not for another tenant', async () => {
  const { url, api } = await serving(['--forward-header', 'X-Tenant', '--forward-header', 'X-Up:Authorization'], KEYS);
  const as = (tenant, up) => overHttp(url, { token: ALICE, headers: { 'X-Tenant': tenant, 'X-Up': up } });
  const previewed = await (await as('one', 'old-token')).preview(WRITE);
  expect((await (await as('two', 'old-token')).confirm(previewed)).error.code).toBe('confirmation_invalid');
  expect((await (await as('one', 'new-token')).confirm(previewed)).status).toBe(200);
  expect(api.requests.map(({ headers }) => headers['x-tenant'])).toEqual(['one']);
});
