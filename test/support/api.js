import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export class Reply {
  constructor(status, body, headers = {}) {
    Object.assign(this, { status, body, headers });
  }
}

export const reply = (...parts) => new Reply(...parts);

/** Returned by a handler that deals with the response itself. */
export const HANDLED = Symbol('handled');

export async function listening(server, scheme = 'http') {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `${scheme}://127.0.0.1:${server.address().port}`;
}

/** An API on loopback that records its requests. The handler gives a `reply(…)`, or just the JSON of a 200. */
export async function startApi(handler = () => ({ ok: true }), tls = undefined) {
  const requests = [];
  const listener = async (incoming, response) => {
    const bytes = await buffer(incoming).catch(() => Buffer.alloc(0));
    const [path, search = ''] = incoming.url.split(/\?(.*)/s);
    const { method, url, headers, socket } = incoming;
    const request = {
      method,
      url,
      path,
      search,
      query: Object.fromEntries(new URLSearchParams(search)),
      headers,
      bytes,
      text: bytes.toString(),
      socket,
    };
    requests.push(request);
    const given = await handler(request, response, requests.length);
    if (given === HANDLED) return;
    const { status, body, headers: extra } = given instanceof Reply ? given : reply(200, given);
    const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
    response
      .writeHead(status, { ...(!isRaw && { 'content-type': 'application/json' }), ...extra })
      .end(isRaw ? body : JSON.stringify(body));
  };
  const url = await listening(tls ? createTlsServer(tls, listener) : createServer(listener), tls ? 'https' : 'http');
  return { url, requests, routes: () => requests.map(({ method, url }) => `${method} ${url}`) };
}

/** A loopback port that nothing listens on. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
