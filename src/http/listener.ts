import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { getErrorMessage, invalidSettingsError } from '../base/errors.js';
import type { Log } from '../base/log.js';
import { VERSION } from '../base/product.js';
import type { McpServerOptions } from '../mcp/server.js';
import type { ReloadableState } from '../mcp/server-state.js';
import { Admission, checkAdmission, isAuthenticated, METADATA_PATH } from './admission.js';
import { HostCheck } from './hosts.js';
import { Metrics } from './metrics.js';
import type { HttpOptions } from './options.js';
import type { Shared } from './shared.js';
import { callerOf, rpcError, SSE_MESSAGES_PATH, Transports } from './transports.js';
import { listen, Refusal, readAddress, readJson, requireMethod, sendJson } from './wire.js';

const MOST_BODY_BYTES = 4 * 1024 * 1024;
/** Longer than a load balancer keeps an idle connection, so that it is never the server that closes one first. */
const KEEP_ALIVE_MILLISECONDS = 75_000;
const FLUSH_MILLISECONDS = 250;

export async function serveHttp(options: HttpOptions, live: ReloadableState, shared: Shared, log: Log): Promise<void> {
  const address = readAddress(options.http ?? '');
  checkAdmission(options, address, log);
  const forwardsAdmission = live.current.engine.apis.all.some(({ auth }) =>
    auth.forwardRules.some(({ from }) => from === 'authorization'),
  );
  if (forwardsAdmission && isAuthenticated(options)) {
    throw invalidSettingsError(
      'Authorization admits callers to this server, so it cannot be forwarded.',
      'Have them send the API credential in another header: --forward-header X-Api-Authorization:Authorization.',
    );
  }
  // A finished web Request lives through two collections, and V8 would let the heap grow fourfold on that.
  setFlagsFromString('--heap-growing-percent=50');
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MILLISECONDS });
  const origin = await listen(server, address);
  const hosts = HostCheck.of(options, address, isAuthenticated(options));
  const listener = new Listener(options, hosts, new Admission(options, origin, log), { state: live, log }, shared);
  server.on('request', (request, response) => listener.answer(request, response));
  for (const signal of ['SIGTERM', 'SIGINT'])
    process.once(signal, () => listener.drain(server).finally(() => process.exit()));
  log.info(`Listening on ${origin}/mcp${options.sse ? ` and ${origin}/sse` : ''}`);
}

class Listener {
  private readonly transports: Transports;
  private readonly metrics = new Metrics(() => this.transports.sessions.size);
  private readonly log: Log;
  private readonly calls = new Set<Promise<unknown>>();
  private isDraining = false;

  constructor(
    private readonly options: HttpOptions,
    private readonly hosts: HostCheck,
    private readonly admission: Admission,
    { state, log }: Pick<McpServerOptions, 'state' | 'log'>,
    private readonly shared: Shared,
  ) {
    const around: McpServerOptions['wrapToolCall'] = (call, work) => {
      const running = this.metrics.measure(call.tool, () => shared.limits.around(call, work));
      this.calls.add(running);
      return running.finally(() => this.calls.delete(running));
    };
    this.log = log;
    this.transports = new Transports({ state, log, getCaller: callerOf, wrapToolCall: around }, options);
  }

  async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.once('close', () => this.metrics.requests.inc({ status: response.statusCode }));
    try {
      await this.route(request, response);
    } catch (error) {
      if (!(error instanceof Refusal)) this.log.error(getErrorMessage(error));
      const refusal = error instanceof Refusal ? error : new Refusal(500, 'The server failed.');
      sendJson(response, refusal.status, rpcError(refusal), refusal.headers);
    }
  }

  private async route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [path, query] = (request.url ?? '').split('?');
    this.checkIsServing();
    // Probes name the server by whatever address they like.
    if (path === '/health') return sendJson(response, 200, this.health());
    this.hosts.check(request);
    if (allowBrowser(request, response)) return;
    if (path === '/metrics') {
      response
        .writeHead(200, { 'content-type': this.metrics.registry.contentType })
        .end(await this.metrics.registry.metrics());
      return;
    }
    const { metadata } = this.admission;
    if (metadata && (path === METADATA_PATH || path === `${METADATA_PATH}/mcp`))
      return sendJson(response, 200, metadata);
    const isSse = this.options.sse && (path === '/sse' || path === SSE_MESSAGES_PATH);
    if (path !== '/mcp' && path !== '/mcp/' && !isSse) throw new Refusal(404, 'There is nothing here. MCP is at /mcp.');

    const known = await this.admission.callerOf(request);
    const count = this.shared.limits.admitter(known.id);
    const caller = { ...known, beforeRequest: () => count().then(() => this.metrics.upstreamRequests.inc()) };
    const body =
      request.method === 'POST' ? await readJson(request, this.options.maxBodyBytes ?? MOST_BODY_BYTES) : undefined;
    // A slow body may outlast the signal.
    this.checkIsServing();
    const inbound = { request, response, caller, body };
    if (!isSse) return this.transports.streamable(inbound);
    requireMethod(request, path === '/sse' ? 'GET' : 'POST');
    return path === '/sse'
      ? this.transports.openSse(inbound)
      : this.transports.postSse(inbound, new URLSearchParams(query).get('sessionId') ?? '');
  }

  private checkIsServing(): void {
    if (this.isDraining) throw new Refusal(503, 'The server is shutting down.', { connection: 'close' });
  }

  /** Still 200 without Redis, since reads and search work. */
  private health(): object {
    const isUp = this.shared.isRedisUp();
    return {
      status: isUp === false ? 'degraded' : 'ok',
      version: VERSION,
      ...(isUp !== undefined && { redis: isUp ? 'up' : 'down' }),
    };
  }

  /** Takes no more calls, and lets those under way finish. Each has a deadline, so this ends. */
  async drain(server: Server): Promise<void> {
    this.isDraining = true;
    this.log.info(`Shutting down, after ${this.calls.size} calls that are under way.`);
    server.close();
    do {
      await Promise.allSettled(this.calls);
      await sleep(FLUSH_MILLISECONDS);
    } while (this.calls.size > 0);
    await this.transports.refuseOpenCalls();
    await sleep(FLUSH_MILLISECONDS);
    await this.transports.close();
    this.shared.close();
  }
}

/** CORS for an Origin that has passed the check. Tells whether that was all that the request wanted. */
function allowBrowser({ method, headers }: IncomingMessage, response: ServerResponse): boolean {
  if (headers.origin === undefined) return false;
  response
    .setHeader('access-control-allow-origin', headers.origin)
    .setHeader('vary', 'origin')
    .setHeader('access-control-expose-headers', 'mcp-session-id, www-authenticate');
  if (method !== 'OPTIONS') return false;
  response
    .writeHead(204, {
      'access-control-allow-methods': 'GET, POST, DELETE',
      'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
    })
    .end();
  return true;
}
