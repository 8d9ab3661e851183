import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect, createServer as createTcpServer } from 'node:net';
import { join } from 'node:path';
import { OAuth2Server } from 'oauth2-mock-server';
import selfsigned from 'selfsigned';
import { describe, expect, onTestFinished, test } from 'vitest';
import { HANDLED, listening, reply, startApi } from './support/api.js';
import { overStdio } from './support/clients.js';
import { run } from './support/command.js';
import { fileWith, folderWith } from './support/files.js';
import { createScout, failureOf, scoutOn } from './support/library.js';
import { NOTES, param, specOf } from './support/specs.js';

const securitySchemes = {
  bearer: { type: 'http', scheme: 'bearer' },
  basic: { type: 'http', scheme: 'basic' },
  headerKey: { type: 'apiKey', in: 'header', name: 'X-Key' },
  queryKey: { type: 'apiKey', in: 'query', name: 'key' },
  cookieKey: { type: 'apiKey', in: 'cookie', name: 'session' },
};
const secured = (security, operation, more) =>
  specOf({ 'GET /a': { operationId: 'op', security, ...operation } }, { components: { securitySchemes }, ...more });
const READ = { operation: 'op' };

test.each([
  [[{ bearer: [] }], { token: 'tok' }, { authorization: 'Bearer tok' }],
  [[{ basic: [] }], { basic: 'user:pass' }, { authorization: 'Basic dXNlcjpwYXNz' }],
  [[{ headerKey: [] }], { apiKey: 'k' }, { 'x-key': 'k' }],
  [[{ queryKey: [] }], { apiKey: 'a&b' }, { key: 'a&b' }],
  [[{ cookieKey: [] }], { apiKey: 'k' }, { cookie: 'session=k' }],
  [[{ basic: [] }, { headerKey: [] }], { apiKey: 'k' }, { 'x-key': 'k' }],
  [[{ headerKey: [], queryKey: [] }], { auth: { HEADER_KEY: 'h', queryKey: 'q' } }, { 'x-key': 'h', key: 'q' }],
  [[{ headerKey: [], basic: [] }, { bearer: [] }], { apiKey: 'k', token: 'tok' }, { authorization: 'Bearer tok' }],
  [[{}, { bearer: [] }], { token: 'tok' }, { authorization: 'Bearer tok' }],
  [[], { token: 'tok' }, {}],
])('%j with %j sends %j', async (security, options, wanted) => {
  const { api, scout } = await scoutOn(secured(security), undefined, options);
  await scout.invoke(READ);
  const { headers, query } = api.requests[0];
  expect({ authorization: headers.authorization, 'x-key': headers['x-key'], cookie: headers.cookie, ...query }).toEqual(
    wanted,
  );
});

test('an argument cannot replace a credential, even through an exploded object', async () => {
  const parameters = [param('key', 'query'), param('filter', 'query', { type: 'object' })];
  const { api, scout } = await scoutOn(secured([{ queryKey: [] }], { parameters }), undefined, { apiKey: 'real' });
  expect(scout.describe(READ).params).not.toContain('key?');
  expect((await failureOf(scout.invoke({ ...READ, params: { key: 'mine' } }))).message).toContain('cannot replace');
  await scout.invoke({ ...READ, params: { filter: { key: 'mine' } } });
  expect(api.routes()).toEqual(['GET /a?key=real']);
});

test('credentials show in no preview, result, error, log or cache', async () => {
  const api = await startApi(({ url, headers }, _, count) =>
    reply(count === 1 ? 200 : 400, { message: `${url} ${headers['x-tenant']}` }, { location: url }),
  );
  const cache = folderWith();
  const env = { OPENAPI_SCOUT_API_KEY: 'hush/key+1', TENANT_SECRET: 'hush-tenant', OPENAPI_SCOUT_CACHE_DIR: cache };
  const flags = [
    '--header',
    `X-Tenant: \${TENANT_SECRET}`,
    '--header',
    'X-Plain: hush',
    '--log-level',
    'debug',
    '--audit-log',
    join(cache, 'audit'),
  ];
  const scout = await overStdio([fileWith(secured([{ queryKey: [] }])), '--base-url', api.url, ...flags], { env });
  const results = [await scout.invoke({ ...READ, dry_run: true }), await scout.invoke(READ), await scout.invoke(READ)];
  await scout.client.close();
  expect(api.requests[0]).toMatchObject({ query: { key: 'hush/key+1' }, headers: { 'x-tenant': 'hush-tenant' } });
  expect(results[1].data.message).toBe('/a?key=*** ***');
  expect(readdirSync(cache)).toHaveLength(2);
  expect(
    [
      JSON.stringify(results),
      scout.log(),
      ...readdirSync(cache).map((name) => readFileSync(join(cache, name), 'latin1')),
    ].join(),
  ).not.toContain('hush');
});

test('a 401 or 403 names the setting to fix', async () => {
  const api = await startApi((_request, _response, count) => reply(count === 1 ? 401 : 403, { message: 'No' }));
  const hintWith = async (security, env) =>
    JSON.parse(
      (await run(['call', fileWith(secured(security)), 'op', '--base-url', api.url, '--json'], { env })).stdout,
    ).error.hint;
  expect(await hintWith([{ headerKey: [] }])).toContain('set OPENAPI_SCOUT_API_KEY');
  expect(await hintWith([{ headerKey: [] }], { OPENAPI_SCOUT_AUTH_HEADER_KEY: 'k' })).toContain(
    'check OPENAPI_SCOUT_AUTH_HEADER_KEY',
  );
});

describe('origins', () => {
  test('a redirect elsewhere gets no credential and no configured or given header', async () => {
    const other = await startApi(() => 'the file');
    const spec = secured([{ headerKey: [], queryKey: [] }], { parameters: [param('X-Mine', 'header')] });
    const options = { auth: { headerKey: 'header-secret', queryKey: 'query-secret' }, headers: { 'X-Own': 'own' } };
    const { scout, api } = await scoutOn(
      spec,
      ({ path, search }) =>
        reply(302, undefined, { location: path === '/a' ? '/b' : `${other.url}/file?${search}&sig=1` }),
      options,
    );
    expect((await scout.invoke({ ...READ, params: { 'X-Mine': 'mine' } })).data).toBe('the file');
    expect(api.requests[1]).toMatchObject({ url: '/b?key=query-secret', headers: { 'x-key': 'header-secret' } });
    expect(other.routes()).toEqual(['GET /file?sig=1']);
    expect(Object.keys(other.requests[0].headers).filter((name) => name.startsWith('x-'))).toEqual([]);
  });

  test('plain http beyond loopback needs --base-url, and --allow-origin narrows', async () => {
    const dryRun = async (url, options) =>
      (
        await createScout({ spec: secured([{ bearer: [] }], {}, { servers: [{ url }] }), token: 't', ...options })
      ).invoke({ ...READ, dry_run: true });
    expect((await failureOf(dryRun('http://api.example.com'))).hint).toContain('--base-url');
    expect((await dryRun('http://api.example.com', { baseUrl: 'http://api.example.com' })).request.url).toBe(
      'http://api.example.com/a',
    );
    expect(
      (await failureOf(dryRun('https://other.example.com', { allowOrigins: ['https://api.example.com'] }))).hint,
    ).toContain('--allow-origin');
  });

  test('start-up names them', async () => {
    const { stderr, stdout } = await run([
      fileWith(
        secured(
          [],
          { servers: [{ url: 'https://files.example.com' }] },
          { servers: [{ url: 'https://api.example.com/v1' }] },
        ),
      ),
    ]);
    expect(stderr).toContain('only to https://api.example.com, https://files.example.com.');
    expect(stdout).toBe('');
  });
});

describe('OAuth', () => {
  async function withIssuer(options, handler, change = () => {}) {
    const issuer = new OAuth2Server();
    await issuer.issuer.keys.generate('RS256');
    await issuer.start(0, '127.0.0.1');
    onTestFinished(() => issuer.stop());
    const grants = [];
    issuer.service.on('beforeResponse', (response, request) => {
      grants.push({ ...request.body, authorization: request.headers.authorization });
      Object.assign(response.body, {
        access_token: `access-${grants.length}`,
        refresh_token: `refresh-${grants.length}`,
      });
      change(response);
    });
    const api = await startApi(handler);
    const oauth = {
      type: 'oauth2',
      flows: { clientCredentials: { tokenUrl: `http://127.0.0.1:${issuer.address().port}/token`, scopes: {} } },
    };
    const spec = secured(
      [{ oauth: [] }],
      {},
      { servers: [{ url: api.url }], components: { securitySchemes: { oauth } } },
    );
    return {
      api,
      grants,
      scout: await createScout({ spec, clientId: 'id', clientSecret: 'client-secret', ...options }),
    };
  }
  const many = (scout) => Promise.all(Array.from({ length: 10 }, () => scout.invoke(READ)));

  test('client credentials are got once for many calls, and renewed once after a 401', async () => {
    let valid = 'Bearer access-1';
    const { scout, grants } = await withIssuer({ scope: 'read' }, ({ headers }) =>
      reply(headers.authorization === valid ? 200 : 401, {}),
    );
    await many(scout);
    expect(grants).toEqual([
      { grant_type: 'client_credentials', scope: 'read', authorization: `Basic ${btoa('id:client-secret')}` },
    ]);
    valid = 'Bearer access-2';
    await many(scout);
    expect(grants).toHaveLength(2);
  });

  test('an expired token is renewed with the rotated refresh token', async () => {
    const { scout, grants, api } = await withIssuer({ refreshToken: 'refresh-0' }, undefined, ({ body }) =>
      Object.assign(body, { expires_in: 1e-6 }),
    );
    await scout.invoke(READ);
    await scout.invoke(READ);
    expect(grants.map((grant) => grant.refresh_token)).toEqual(['refresh-0', 'refresh-1']);
    expect(api.requests[1].headers.authorization).toBe('Bearer access-2');
  });

  test('a refused client is told why, and nothing is sent', async () => {
    const { scout, api } = await withIssuer({}, undefined, (response) =>
      Object.assign(response, { statusCode: 401, body: { error: 'invalid_client' } }),
    );
    expect(await failureOf(scout.invoke(READ))).toMatchObject({
      code: 'not_sent',
      message: expect.stringContaining('invalid_client'),
      hint: expect.stringContaining('clientSecret'),
    });
    expect(api.requests).toEqual([]);
  });

  test('a token endpoint that is down is tried again, and is not blamed on the secret', async () => {
    let failures = 1;
    const change = (response) => failures-- > 0 && Object.assign(response, { statusCode: 503, body: {} });
    expect((await (await withIssuer({}, undefined, change)).scout.invoke(READ)).status).toBe(200);
    failures = 99;
    const { hint } = await failureOf((await withIssuer({}, undefined, change)).scout.invoke(READ));
    expect(hint).toMatch(/^Try again later/);
  });

  test('an empty refresh token does not replace the one in use', async () => {
    const { scout, grants } = await withIssuer({ refreshToken: 'refresh-0' }, undefined, ({ body }) =>
      Object.assign(body, { expires_in: 1e-6, refresh_token: '' }),
    );
    await scout.invoke(READ);
    await scout.invoke(READ);
    expect(grants.map((grant) => grant.refresh_token)).toEqual(['refresh-0', 'refresh-0']);
  });

  test('a batch stops at a refused login, and tells the first reason', async () => {
    const { scout, grants } = await withIssuer({}, undefined, (response) =>
      Object.assign(response, { statusCode: 400, body: { error: { message: `Reason ${grants.length}` } } }),
    );
    const { results, failed } = await scout.invoke({ ...READ, each: Array(40).fill({}) });
    expect([failed, grants.length]).toEqual([40, 2]);
    expect(results[0].error.message).toContain('Reason 1');
  });

  test("with a base URL, the spec's token URL is not trusted", async () => {
    const { scout, grants } = await withIssuer({ baseUrl: (await startApi()).url });
    expect((await failureOf(scout.invoke(READ))).hint).toContain('--token-url');
    expect(grants).toEqual([]);
  });
});

test('a credential command and a hook are asked again after a 401', async () => {
  const refusingFirst = (_request, _response, count) => reply(count === 1 ? 401 : 200, {});
  const byCommand = await scoutOn(NOTES, refusingFirst, { tokenCommand: `"${process.execPath}" -p process.pid` });
  await byCommand.send({ operation: 'deleteNote', params: { id: '1' } });
  expect(new Set(byCommand.api.requests.map(({ headers }) => /^Bearer \d+$/.exec(headers.authorization)[0])).size).toBe(
    2,
  );
  const byHook = await scoutOn(NOTES, refusingFirst, {
    authorize: ({ refused }) => ({ 'X-Signature': `refused-${refused}` }),
  });
  await byHook.send({ operation: 'listNotes' });
  expect(byHook.api.requests.map(({ headers }) => headers['x-signature'])).toEqual(['refused-false', 'refused-true']);
});

describe('TLS and proxies', () => {
  const certificate = (name) =>
    selfsigned.generate([{ name: 'commonName', value: name }], {
      keySize: 2048,
      algorithm: 'sha256',
      extensions: [
        { name: 'basicConstraints', cA: true },
        { name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] },
      ],
    });
  const [server, client] = [certificate('server'), certificate('client')];
  const call = (api, flags, env) =>
    run(['call', fileWith(NOTES), 'listNotes', '--base-url', api.url, ...flags], { env });
  const trusting = () => ['--ca', fileWith(server.cert, 'ca.pem')];

  test('a private CA and a client certificate', async () => {
    const api = await startApi(undefined, {
      key: server.private,
      cert: server.cert,
      ca: client.cert,
      requestCert: true,
    });
    expect((await call(api, [])).stderr).toContain('--ca');
    expect((await call(api, trusting())).code).toBe(1);
    expect(api.requests).toEqual([]);
    expect(
      (
        await call(api, [
          ...trusting(),
          '--cert',
          fileWith(client.cert, 'c.pem'),
          '--key',
          fileWith(client.private, 'k.pem'),
        ])
      ).code,
    ).toBe(0);
  });

  test('HTTPS_PROXY and NO_PROXY', async () => {
    const api = await startApi(undefined, { key: server.private, cert: server.cert });
    const tunnels = [];
    const proxy = createServer().on('connect', (request, socket) => {
      tunnels.push(request.url);
      const onward = connect(new URL(api.url).port, '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
      socket
        .on('error', () => {})
        .pipe(onward.on('error', () => {}))
        .pipe(socket);
    });
    const HTTPS_PROXY = await listening(proxy);
    expect((await call(api, trusting(), { HTTPS_PROXY })).code).toBe(0);
    expect((await call(api, trusting(), { HTTPS_PROXY, NO_PROXY: '127.0.0.1' })).code).toBe(0);
    expect((await call(api, trusting(), { HTTPS_PROXY, NO_PROXY: '10.0.0.0/8, 127.0.0.0/8' })).code).toBe(0);
    expect(tunnels).toEqual([new URL(api.url).host]);
    const withoutScheme = { HTTPS_PROXY: new URL(HTTPS_PROXY).host, NO_PROXY: '10.0.0.0/8' };
    expect((await call(api, trusting(), withoutScheme)).code).toBe(0);
    expect(tunnels).toHaveLength(2);
  });

  const write = (url, env) =>
    run(['call', fileWith(NOTES), 'deleteNote', 'id=1', '--yes', '--base-url', url, ...trusting()], { env });

  test.each(['HTTP/1.1 407 Who\r\n\r\n', 'HTTP/1.1 503 Down\r\n\r\n', ''])(
    "a proxy's refusal %j is not the API's, and leaves no doubt",
    async (answer) => {
      const api = await startApi(undefined, { key: server.private, cert: server.cert });
      const proxy = createServer().on('connect', (_request, socket) => socket.end(answer));
      const { stderr } = await write(api.url, { HTTPS_PROXY: await listening(proxy) });
      expect(stderr).toMatch(/could not be reached: .*proxy.*Nothing was applied.*HTTPS_PROXY/is);
    },
  );

  test('a failed handshake leaves no doubt, and a connection lost after it does', async () => {
    const tls = { key: server.private, cert: server.cert };
    const hangsUp = createServer().on('connection', (socket) => socket.destroy());
    for (const url of [await listening(hangsUp, 'https'), await listening(createServer(), 'https')])
      expect((await write(url)).stderr).toContain('Nothing was applied');
    const api = await startApi(({ socket }) => socket.destroy() && HANDLED, tls);
    expect((await write(api.url)).stderr).toContain('may or may not');
    let near;
    const garbles = await startApi(() => near.end('HTTP/1.1 502 Bad Gateway\r\n\r\n') && HANDLED, tls);
    const relay = createTcpServer((socket) => {
      near = socket.on('error', () => {});
      near.pipe(connect(new URL(garbles.url).port, '127.0.0.1').on('error', () => {})).pipe(near);
    });
    const url = await listening(Object.assign(relay, { closeAllConnections: () => near.destroy() }), 'https');
    expect((await write(url)).stderr).toContain('may or may not');
  });

  test('a connection is kept alive', async () => {
    const { api, send } = await scoutOn(NOTES);
    for (const id of ['1', '2', '3']) await send({ operation: 'getNote', params: { id } });
    expect(new Set(api.requests.map(({ socket }) => socket)).size).toBe(1);
  });
});

describe('a credential that the API echoes is masked', () => {
  const secret = 'ab/cd+ef==ghijklmn';
  const entities = [...secret].map((character) => `&#${character.charCodeAt(0)};`).join('');

  test.each([
    ['escaped in part', reply(200, 'key=ab/cd%2Bef%3D%3Dghijklmn'), { token: secret }],
    ['escaped in lower case', reply(200, 'key=ab%2fcd%2bef%3d%3dghijklmn'), { token: secret }],
    ['as entities in an error page', reply(404, `<html><p>${entities}</p></html>`), { token: secret }],
    ['as the user of a dummy password', reply(200, `key=${secret}`), { basic: `${secret}:X` }],
  ])('%s', async (_name, answer, options) => {
    const { send } = await scoutOn(secured(undefined), () => answer, options);
    const { message } = await failureOf(send(READ));
    expect(message).toContain('***');
    expect(message).not.toContain('ghijklmn');
  });

  test('and said to be, where it is a common word, which stays in the names of fields', async () => {
    const { send } = await scoutOn(secured(undefined), () => ({ password_set: true, method: 'password' }), {
      basic: 'admin:password',
    });
    expect(await send(READ)).toEqual({
      status: 200,
      data: { password_set: true, method: '***' },
      note: expect.stringContaining('may stand for ordinary text'),
    });
  });

  test('in a text attachment', async () => {
    const headers = { 'content-type': 'application/octet-stream', 'content-disposition': 'attachment' };
    const { scout, send } = await scoutOn(secured(undefined), () => reply(200, `a ${secret}`, headers), {
      token: secret,
    });
    const { data } = await scout.readResult({ result: (await send(READ)).truncated.result });
    expect(atob(data)).toBe('a ***');
  });

  test("but not a hook's ordinary header", async () => {
    const { send } = await scoutOn(secured(undefined), () => ({ org: 'acme' }), {
      authorize: () => ({ 'X-Org': 'acme' }),
    });
    expect((await send(READ)).data).toEqual({ org: 'acme' });
  });
});

test('a token parameter is not asked of the model, even while no credential is set', async () => {
  const parameters = [param('access_token', 'query', undefined, { required: true })];
  const { send } = await scoutOn(secured([{ bearer: [] }], { parameters }), () => reply(401));
  expect((await failureOf(send(READ))).hint).toContain('No credential was sent');
});

test("another host's 403 after a redirect is not blamed on the credential", async () => {
  const other = await startApi(() => reply(403, 'Expired'));
  const { send } = await scoutOn(secured(undefined), () => reply(302, '', { location: other.url }), {
    token: 'abcdefg1',
  });
  expect((await failureOf(send(READ))).hint).toContain(`from ${other.url}`);
});
