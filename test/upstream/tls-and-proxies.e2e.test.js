import { createServer } from 'node:http';
import { connect, createServer as createTcpServer } from 'node:net';
import selfsigned from 'selfsigned';
import { describe, expect, test } from 'vitest';
import { HANDLED, listening, startApi } from '../support/api.js';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { scoutOn } from '../support/library.js';
import { NOTES } from '../support/specs.js';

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
