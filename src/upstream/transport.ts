import { type ClientRequest, Agent as HttpAgent, type IncomingHttpHeaders } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { isIP } from 'node:net';
import { checkServerIdentity, type PeerCertificate, rootCertificates, TLSSocket } from 'node:tls';
import type { Method, PlainResponse } from 'got';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { decodeText } from '../base/decode.js';
import { getErrorCode, getErrorMessage } from '../base/errors.js';
import { mapValues } from '../base/json.js';
import { stripIpv6Brackets } from '../base/paths.js';
import { NAME, VERSION } from '../base/product.js';
import { proxyFor } from './proxy.js';
import { NetworkFailure, type Received, type TlsOptions, type Wire } from './wire.js';

// Idle connections close before most servers would close them, since a write on a dying one has an unknown outcome.
const KEEP_ALIVE = { keepAlive: true, timeout: 4000 };
const direct = { http: new HttpAgent(KEEP_ALIVE), https: new HttpsAgent(KEEP_ALIVE) };
const proxied = new Map<string, { http: HttpAgent; https: HttpsAgent }>();

// got is an ES module, which the bundled command can load only this way.
let loading: Promise<typeof import('got')> | undefined;

function agentsFor(url: URL) {
  const proxy = proxyFor(url);
  if (!proxy) return direct;
  const agents = proxied.get(proxy) ?? {
    http: new HttpProxyAgent(proxy, KEEP_ALIVE),
    https: new HttpsProxyAgent(proxy, KEEP_ALIVE),
  };
  proxied.set(proxy, agents);
  return agents;
}

function flatten(headers: IncomingHttpHeaders): Record<string, string> {
  return mapValues({ ...headers }, (value) => decodeText(Buffer.from([value].flat().join(', '), 'latin1')));
}

/** Tells whether it is certain that a request has not left: it has no connection, or the handshake is not over. */
function watchConnecting(request: ClientRequest): () => boolean {
  let isShakingHands = false;
  request.once('socket', (socket) => {
    if (request.reusedSocket || !(socket instanceof TLSSocket) || socket.getPeerFinished()) return;
    isShakingHands = true;
    socket.once('secureConnect', () => {
      isShakingHands = false;
    });
  });
  return () => isShakingHands || !request.socket;
}

/** Exactly one request: no retry and no redirect. Fails only if no reply began. */
export async function transmit(
  { method, url, headers, body }: Wire,
  signal: AbortSignal,
  mostBytes: number,
  tls: TlsOptions,
): Promise<Received> {
  loading ??= import('got');
  const { default: got } = await loading;
  return new Promise((resolve, reject) => {
    if (signal.aborted) return reject(new NetworkFailure('time ran out', 'EUNSENT'));
    const payload = body ?? (['POST', 'PUT', 'PATCH'].includes(method) ? Buffer.alloc(0) : undefined);
    const agent = agentsFor(url);
    // Through a tunnel, Node would check an IP address's certificate against "localhost".
    const address = stripIpv6Brackets(url.hostname);
    const identity = agent !== direct &&
      isIP(address) > 0 && {
        checkServerIdentity: (_: string, peer: PeerCertificate) => checkServerIdentity(address, peer),
      };
    const stream = got.stream(url, {
      method: method as Method,
      // Node writes a header's characters as single bytes.
      headers: {
        'user-agent': `${NAME}/${VERSION}`,
        ...mapValues(headers, (value) => Buffer.from(value).toString('latin1')),
      },
      body: payload,
      allowGetBody: body !== undefined,
      followRedirect: false,
      throwHttpErrors: false,
      retry: { limit: 0 },
      agent,
      https: {
        certificateAuthority: tls.ca ? [...rootCertificates, tls.ca] : undefined,
        certificate: tls.cert,
        key: tls.key,
        ...identity,
      },
    });
    let response: PlainResponse | undefined;
    let isUnsent = () => false;
    const chunks: Buffer[] = [];
    let size = 0;
    const finish = (cut?: Received['cut'], error?: unknown) => {
      signal.removeEventListener('abort', onAbort);
      if (response)
        resolve({
          status: response.statusCode,
          headers: flatten(response.headers),
          bytes: Buffer.concat(chunks, Math.min(size, mostBytes)),
          cut,
        });
      else reject(new NetworkFailure(getErrorMessage(error), getErrorCode(error), isUnsent()));
      if (cut) stream.destroy();
    };
    const onAbort = () => finish('time', 'time ran out');
    signal.addEventListener('abort', onAbort);
    stream.on('request', (request: ClientRequest) => {
      isUnsent = watchConnecting(request);
    });
    stream.on('response', (started: PlainResponse) => {
      // The agent hands on a refused tunnel as if it were the reply.
      const isFromProxy =
        url.protocol === 'https:' ? !(started.socket instanceof TLSSocket) : started.statusCode === 407;
      if (agent === direct || !isFromProxy) response = started;
      else finish('dropped', Object.assign(new Error(`the proxy answered ${started.statusCode}`), { code: 'EPROXY' }));
    });
    stream.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      size += chunk.length;
      if (size > mostBytes) finish('size');
    });
    stream.on('end', () => finish());
    stream.on('error', (error) => finish(isGarbled(error) ? 'garbled' : 'dropped', error));
    if (payload === undefined && !stream.isReadonly) stream.end();
  });
}

/** The decompressor refused bytes that did arrive. Z_BUF_ERROR only says that they stopped early. */
function isGarbled(error: unknown): boolean {
  return /^(?:Z_DATA_ERROR|ERR__ERROR_FORMAT)/.test(getErrorCode(error) ?? '');
}
