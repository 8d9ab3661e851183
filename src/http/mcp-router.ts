import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../base/log.js';
import { VERSION } from '../base/product.js';
import type { Caller } from '../call/context.js';
import type { McpServerOptions, ToolCallInfo } from '../mcp/server.js';
import type { ReloadableState } from '../mcp/server-state.js';
import { stopBackgroundRuns } from '../store/runs.js';
import { getCaller } from './auth-info.js';
import { type Authenticator, RESOURCE_METADATA_PATH } from './authentication.js';
import { addCorsHeaders, isPreflight, sendPreflightResponse } from './cors.js';
import type { HostCheck } from './host-check.js';
import { HttpError, requireMethod, toHttpError, toJsonRpcError } from './http-error.js';
import { readJsonBody, sendJson } from './json-body.js';
import { Metrics } from './metrics.js';
import type { HttpOptions } from './options.js';
import type { SharedState } from './shared-state.js';
import { type AuthenticatedRequest, McpTransports, SSE_MESSAGES_PATH } from './transports.js';

const DEFAULT_MAX_BODY_BYTES = 4 * 1024 * 1024;

/** At shutdown, the time that results get to reach their clients before the next step. */
const FLUSH_DELAY_MS = 250;

/** RFC 9728 adds the path of the resource, `/mcp`, to the well-known path. It is served without that too. */
const METADATA_PATHS = new Set([RESOURCE_METADATA_PATH, `${RESOURCE_METADATA_PATH}/mcp`]);

interface RouterContext {
  options: HttpOptions;
  hostCheck: HostCheck;
  authenticator: Authenticator;
  state: ReloadableState;
  shared: SharedState;
  log: Log;
}

/** Checks each HTTP request to the MCP server and sends it to its route. It also shuts the server down. */
export class McpRouter {
  private readonly transports: McpTransports;
  private readonly metrics = new Metrics(() => this.transports.sessionCount);
  private readonly runningCalls = new Set<Promise<unknown>>();
  private isShuttingDown = false;

  constructor(private readonly context: RouterContext) {
    const serverOptions: McpServerOptions = {
      state: context.state,
      log: context.log,
      getCaller,
      wrapToolCall: (call, run) => this.runToolCall(call, run),
    };
    this.transports = new McpTransports(serverOptions, context.options, context.authenticator);
  }

  async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.once('close', () => this.metrics.countHttpRequest(response.statusCode));
    try {
      await this.route(request, response);
    } catch (error) {
      const httpError = toHttpError(error, this.context.log);
      sendJson(response, httpError.status, toJsonRpcError(httpError), httpError.headers);
    }
  }

  /** Accepts no more calls, and waits for the running ones. Each call has a deadline, so the wait ends. */
  async shutDown(server: Server): Promise<void> {
    this.isShuttingDown = true;
    this.context.log.info(`Shutting down. Running calls to wait for: ${this.runningCalls.size}.`);
    server.close();
    const stoppingRuns = stopBackgroundRuns();

    // A request that was accepted before the signal may still start a call during the wait.
    do {
      await Promise.allSettled(this.runningCalls);
      await sleep(FLUSH_DELAY_MS);
    } while (this.runningCalls.size > 0);

    // A call that was still running may have left its work in the background.
    await Promise.all([stoppingRuns, stopBackgroundRuns()]);
    await this.transports.failPendingCalls();
    await sleep(FLUSH_DELAY_MS);
    await this.transports.close();
    this.context.shared.close();
  }

  /** The order matters: each route is protected only by the checks above it. */
  private async route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { options, hostCheck } = this.context;
    const [path = '', query] = (request.url ?? '').split('?');
    this.checkNotShuttingDown();

    // A health probe may send any `Host`, so this route comes before the host check.
    if (path === '/health') return sendJson(response, 200, await this.getHealth());

    hostCheck.check(request.headers);
    addCorsHeaders(request, response);
    if (isPreflight(request)) return sendPreflightResponse(request, response);

    if (path === '/metrics') return this.sendMetrics(response);
    const metadata = METADATA_PATHS.has(path) ? this.getResourceMetadata() : undefined;
    if (metadata) return sendJson(response, 200, metadata);

    if (path === '/mcp' || path === '/mcp/') {
      const incoming = await this.authenticateAndRead(request, response);
      return this.transports.handleStreamable(incoming);
    }
    if (options.sse && path === '/sse') {
      const incoming = await this.authenticateAndRead(request, response);
      requireMethod(request, 'GET');
      return this.transports.openSseStream(incoming);
    }
    if (options.sse && path === SSE_MESSAGES_PATH) {
      const incoming = await this.authenticateAndRead(request, response);
      requireMethod(request, 'POST');
      return this.transports.handleSseMessage(incoming, new URLSearchParams(query).get('sessionId') ?? '');
    }
    throw new HttpError(404, 'There is nothing here. MCP is at /mcp.');
  }

  /** Authentication comes first, so that an unknown caller cannot make the server hold a body in memory. */
  private async authenticateAndRead(request: IncomingMessage, response: ServerResponse): Promise<AuthenticatedRequest> {
    const { options, authenticator } = this.context;
    const caller = this.withRequestCounting(await authenticator.authenticate(request.headers));

    const { maxBodyBytes = DEFAULT_MAX_BODY_BYTES } = options;
    const body = request.method === 'POST' ? await readJsonBody(request, maxBodyBytes) : undefined;

    // The shutdown may have started while a slow body was arriving.
    this.checkNotShuttingDown();
    return { request, response, caller, body };
  }

  /** Makes each API request of the caller count for its rate limit, and for the metrics. */
  private withRequestCounting(caller: Caller): Caller {
    const countRequest = this.context.shared.limits.createRequestCounter(caller.id);
    const beforeRequest = async () => {
      await countRequest();
      this.metrics.countUpstreamRequest();
    };
    return { ...caller, beforeRequest };
  }

  /** Applies the rate limit to a tool call, measures it, and remembers it so that a shutdown can wait for it. */
  private runToolCall(call: ToolCallInfo, run: () => Promise<object>): Promise<object> {
    const { limits } = this.context.shared;
    const running = this.metrics.measureToolCall(call.tool, () => limits.wrapToolCall(call, run));
    this.runningCalls.add(running);
    return running.finally(() => this.runningCalls.delete(running));
  }

  /** A server without writes needs no scope, whether `--read-only`, a filter or the spec is the reason. */
  private getResourceMetadata(): object | undefined {
    const { authenticator, state } = this.context;
    const apis = state.current.engine.apis.all;
    const offersWrites = apis.some(({ catalog }) => catalog.entries.some((entry) => entry.mutating));
    return authenticator.getResourceMetadata({ offersWrites });
  }

  private checkNotShuttingDown(): void {
    if (this.isShuttingDown) {
      throw new HttpError(503, 'The server is shutting down.', { headers: { connection: 'close' } });
    }
  }

  /** The HTTP status is 200 even while Redis is down or full, because reads and search still work. */
  private async getHealth(): Promise<object> {
    const redis = await this.context.shared.getRedisHealth();
    if (redis === undefined) return { status: 'ok', version: VERSION };
    return { status: redis === 'up' ? 'ok' : 'degraded', version: VERSION, redis };
  }

  private async sendMetrics(response: ServerResponse): Promise<void> {
    response.writeHead(200, { 'content-type': this.metrics.contentType });
    response.end(await this.metrics.format());
  }
}
