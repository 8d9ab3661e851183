import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { OAuth2Server } from 'oauth2-mock-server';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { freePort, reply, startApi } from './support/api.js';
import { overHttp, overStdio, YES } from './support/clients.js';
import { run, startHttp, startProgram } from './support/command.js';
import { fileWith, folderWith } from './support/files.js';
import { NOTES, param, specOf, string } from './support/specs.js';

const READ = { operation: 'listNotes' };
const WRITE = { operation: 'createNote', body: { text: 'a' } };
const [ALICE, BOB] = ['alice-key-0123456789', 'bob-key-0123456789ab'];
const KEYS = { OPENAPI_SCOUT_SERVER_KEYS: `${ALICE}, ${BOB}` };
const INITIALIZE = {
  jsonrpc: '2.0',
  id: 1,
  method: 'initialize',
  params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 'test', version: '1' } },
};
const PING = { jsonrpc: '2.0', id: 2, method: 'ping' };
const longPages = () => reply(200, Array(5000).fill('a long list'), { link: '</notes?page=2>; rel="next"' });

async function serving(flags = [], env = {}, handler = undefined) {
  const api = await startApi(handler);
  return { api, ...(await startHttp([fileWith(NOTES), '--base-url', api.url, ...flags], { env })) };
}

/** With node:http, since fetch does not let a Host be set. */
function post(url, message, headers = {}) {
  return new Promise((resolve, reject) => {
    const options = {
      method: 'POST',
      headers: { 'content-type': 'application/json', accept: 'application/json, text/event-stream', ...headers },
    };
    request(`${url}/mcp`, options, (response) => response.resume().on('end', () => resolve(response)))
      .on('error', reject)
      .end(JSON.stringify(message));
  });
}
const statusOf = async (...args) => (await post(...args)).statusCode;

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
  expect([
    (await reader.invoke(WRITE)).error.code,
    (await reader.confirm(previewed)).error.code,
    (await reader.invoke(READ)).status,
  ]).toEqual(['forbidden', 'forbidden', 200]);
  await writer.confirm(previewed);
  expect(api.routes()).toEqual(['GET /notes', 'POST /notes']);
});

test('each caller has a limit on tool calls, and another on API requests', async () => {
  const { url, api } = await serving(['--rate-limit', '2', '--upstream-rate-limit', '5'], KEYS);
  const [alice, bob] = await Promise.all([ALICE, BOB].map((token) => overHttp(url, { token })));
  const { results } = await alice.invoke({
    operation: 'getNote',
    each: Array.from({ length: 9 }, (_, id) => ({ params: { id } })),
  });
  expect([api.requests.length, results[5].error.code]).toEqual([5, 'rate_limited']);
  await alice.call('list_operations', {});
  expect((await alice.call('list_operations', {})).error).toMatchObject({
    code: 'rate_limited',
    hint: expect.stringMatching(/Wait \d+ s/),
  });
  expect((await bob.invoke(READ)).status).toBe(200);
  const metrics = await (await fetch(`${url}/metrics`)).text();
  expect(metrics).toContain('openapi_scout_tool_calls_total{tool="list_operations",outcome="rate_limited"} 1');
  expect(metrics).toContain('openapi_scout_upstream_requests_total 6');
});

test('sessions are capped, and expire', async () => {
  const capped = await serving(['--max-sessions', '2']);
  expect([
    await statusOf(capped.url, INITIALIZE),
    await statusOf(capped.url, INITIALIZE),
    await statusOf(capped.url, INITIALIZE),
  ]).toEqual([200, 200, 503]);
  const { url } = await serving(['--session-timeout', '0.2']);
  const session = (await post(url, INITIALIZE)).headers['mcp-session-id'];
  await vi.waitFor(
    async () => expect(await (await fetch(`${url}/metrics`)).text()).toContain('openapi_scout_sessions 0'),
    20_000,
  );
  expect(await statusOf(url, PING, { 'mcp-session-id': session })).toBe(404);
});

test.each(['SDK 1', 'SDK 2, 2026'])('on SIGTERM a call of %s finishes', async (client) => {
  const server = await serving([], {}, async () => {
    server.child.kill('SIGTERM');
    await vi.waitFor(() => expect(server.output.stderr).toContain('Shutting down'), 20_000);
    return { done: true };
  });
  expect(await (await fetch(`${server.url}/health`)).json()).toMatchObject({ status: 'ok' });
  expect((await (await overHttp(server.url, { client })).invoke(READ)).data).toEqual({ done: true });
  expect(await server.exited).toBe(0);
});

test.each([false, true])(
  'on SIGTERM a call that waits for the person is told that nothing was sent (SSE: %s)',
  async (sse) => {
    const server = await serving(['--sse']);
    const answer = () => new Promise(() => server.child.kill('SIGTERM'));
    const scout = await overHttp(server.url, { client: 'SDK 1', sse, answer });
    expect([(await scout.write(WRITE)).error.code, server.api.requests]).toEqual(['not_sent', []]);
  },
);

test('an invented answer counts against the rate limit', async () => {
  const { url } = await serving(['--rate-limit', '1']);
  const { client } = await overHttp(url);
  const codes = [];
  for (const _ of [1, 2]) {
    const { content } = await client.callTool({
      name: 'confirm_operation',
      arguments: { ...WRITE, token: 'a' },
      requestState: 'x',
    });
    codes.push(JSON.parse(content[0].text).error.code);
  }
  expect(codes).toEqual(['confirmation_invalid', 'rate_limited']);
});

test('the audit log has a call that met the rate limit, and no secret of an argument or a base URL', async () => {
  const api = await startApi();
  const parameters = [
    param('pin', 'query', { ...string, format: 'password' }),
    param('access_token', 'query'),
    param('author', 'query'),
  ];
  const spec = specOf({ 'GET /a': { operationId: 'op', parameters } });
  const config = { spec: 'spec.json', baseUrl: `${api.url}?k=\${MINE}`, auditLog: 'audit.jsonl', rateLimit: 1 };
  const folder = folderWith({ 'spec.json': spec, 'c.json': config });
  const { invoke } = await overStdio(['--config', join(folder, 'c.json')], { env: { MINE: 'abcd-12345' } });
  for (const _ of [1, 2]) await invoke({ operation: 'op', params: { pin: '1', access_token: '2', author: 'ada' } });
  expect(
    readFileSync(join(folder, 'audit.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { event: 'read', url: `${api.url}/a?k=***&pin=***&access_token=***&author=ada` },
    { event: 'refused', operation: 'op', error: 'rate_limited' },
  ]);
});

test('the audit log has each call, and a write is in it before it is sent, or is not sent', async () => {
  const log = join(folderWith(), 'audit.jsonl');
  const lines = () =>
    readFileSync(log, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const api = await startApi(() => ({ last: lines().at(-1).event }));
  const scout = await overStdio([fileWith(NOTES), '--base-url', api.url, '--audit-log', log], { answer: YES });
  expect((await scout.write(WRITE)).data.last).toBe('sending');
  await scout.invoke(READ);
  await scout.confirm({ ...WRITE, token: 'invented' });
  const write = { version: 1, caller: 'stdio', operation: 'createNote', method: 'POST', url: `${api.url}/notes` };
  expect(lines()).toMatchObject([
    { ...write, event: 'preview' },
    { ...write, event: 'sending', confirmed: 'human' },
    {
      ...write,
      event: 'write',
      confirmed: 'human',
      status: 200,
      duration_ms: expect.any(Number),
      call: lines()[1].call,
    },
    { event: 'read', operation: 'listNotes', status: 200 },
    { event: 'refused', error: 'confirmation_invalid' },
  ]);
  rmSync(log);
  mkdirSync(log);
  expect((await scout.write(WRITE)).error.code).toBe('not_sent');
  expect(api.requests).toHaveLength(2);
});

describe('two replicas with Redis', () => {
  async function replicas({ skip }, flags = []) {
    const isMissing = spawnSync('redis-server', ['--version']).status !== 0;
    if (isMissing && process.env.CI)
      throw new Error('redis-server is not installed, and CI must not skip these tests.');
    if (isMissing) console.warn('Skipped, because redis-server is not installed.');
    skip(isMissing, 'redis-server is not installed');
    const port = String(await freePort());
    const startRedis = () =>
      startProgram('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', ''], /Ready to accept/, {
        cwd: folderWith(),
      });
    const [redis, api] = [await startRedis(), await startApi(longPages)];
    const args = [fileWith(NOTES), '--base-url', api.url, '--redis', `redis://127.0.0.1:${port}`, ...flags];
    const servers = await Promise.all([startHttp(args), startHttp(args)]);
    return { api, redis, startRedis, servers, clients: await Promise.all(servers.map(({ url }) => overHttp(url))) };
  }

  test('share previews, cursors and results, and 50 racing confirmations send one request', async (context) => {
    const { api, clients } = await replicas(context);
    const [one, other] = clients;
    expect((await other.confirm(await one.preview(WRITE))).status).toBe(200);
    const previewed = await one.preview(WRITE);
    const outcomes = await Promise.all(Array.from({ length: 50 }, (_, index) => clients[index % 2].confirm(previewed)));
    expect([outcomes.filter(({ status }) => status).length, api.requests.length]).toEqual([1, 2]);
    const { truncated, more } = await one.invoke(READ);
    expect(await other.call('read_result', { result: truncated.result, select: 'length(@)' })).toEqual({ data: 5000 });
    expect((await other.invoke({ ...READ, cursor: more.cursor })).status).toBe(200);
  });

  test('share the rate limit', async (context) => {
    const { clients } = await replicas(context, ['--rate-limit', '2']);
    for (const client of clients) await client.call('list_operations', {});
    expect((await clients[0].call('list_operations', {})).error.code).toBe('rate_limited');
  });

  test('refuse writes while it is down, go on with the rest, and recover', async (context) => {
    const {
      api,
      redis,
      startRedis,
      servers,
      clients: [client],
    } = await replicas(context);
    const previewed = await client.preview(WRITE);
    redis.child.kill('SIGKILL');
    await redis.exited;
    for (const result of [await client.confirm(previewed), await client.invoke(WRITE)])
      expect(result.error.message).toMatch(/Redis.*writes are refused/);
    expect(api.requests).toEqual([]);
    expect((await client.call('search_operations', { query: 'list notes' })).results[0].id).toBe('listNotes');
    expect(
      (await client.call('read_result', { result: (await client.invoke(READ)).truncated.result, select: '[0]' })).data,
    ).toBe('a long list');
    await startRedis();
    await vi.waitFor(
      async () => expect((await (await fetch(`${servers[0].url}/health`)).json()).redis).toBe('up'),
      20_000,
    );
    expect((await client.write(WRITE)).status).toBe(200);
  });
});

test('a token holds for a renewed credential, but not for another tenant', async () => {
  const { url, api } = await serving(['--forward-header', 'X-Tenant', '--forward-header', 'X-Up:Authorization'], KEYS);
  const as = (tenant, up) => overHttp(url, { token: ALICE, headers: { 'X-Tenant': tenant, 'X-Up': up } });
  const previewed = await (await as('one', 'old-token')).preview(WRITE);
  expect((await (await as('two', 'old-token')).confirm(previewed)).error.code).toBe('confirmation_invalid');
  expect((await (await as('one', 'new-token')).confirm(previewed)).status).toBe(200);
  expect(api.requests.map(({ headers }) => headers['x-tenant'])).toEqual(['one']);
});
