import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { cleanUpLater } from './clean-up.js';

/** Returned by a handler that deals with the response itself. */
export const HANDLED = Symbol('handled');

class Reply {
  constructor(status, body, headers = {}) {
    this.status = status;
    this.body = body;
    this.headers = headers;
  }
}

/** An API on loopback that records its requests. The handler gives a `reply(…)`, or just the JSON of a 200. */
export async function startApi(handler = () => ({ ok: true }), tls = undefined) {
  const requests = [];
  const listener = async (incoming, response) => {
    const request = await readRequest(incoming);
    requests.push(request);

    const answer = await handler(request, response, requests.length);
    if (answer === HANDLED) return;
    writeReply(response, answer instanceof Reply ? answer : reply(200, answer));
  };

  const server = tls ? createTlsServer(tls, listener) : createServer(listener);
  const url = await listening(server, tls ? 'https' : 'http');
  return { url, requests, routes: () => requests.map(({ method, url }) => `${method} ${url}`) };
}

/** A body that is not a string or a Buffer is sent as JSON. */
export function reply(status, body, headers) {
  return new Reply(status, body, headers);
}

/** Lets a server listen on a free loopback port until the test ends. Returns its URL. */
export async function listening(server, scheme = 'http') {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cleanUpLater(() => {
    server.closeAllConnections();
    server.close();
  });
  return `${scheme}://127.0.0.1:${server.address().port}`;
}

/** A loopback port that nothing listens on. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function readRequest(incoming) {
  const { method, url, headers, socket } = incoming;
  const bytes = await buffer(incoming).catch(() => Buffer.alloc(0));
  const [path, ...afterPath] = url.split('?');
  const search = afterPath.join('?');
  const query = Object.fromEntries(new URLSearchParams(search));
  return { method, url, path, search, query, headers, bytes, text: bytes.toString(), socket };
}

function writeReply(response, { status, body, headers }) {
  const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
  if (isRaw) {
    response.writeHead(status, headers).end(body);
  } else {
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
  }
}
