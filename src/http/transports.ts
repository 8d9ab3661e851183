import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { toNodeHandler } from '@modelcontextprotocol/node';
import type { SSEServerTransport } from '@modelcontextprotocol/sdk/server/sse.js';
import {
  type AuthInfo,
  createMcpHandler,
  isInitializeRequest,
  isLegacyRequest,
  type McpHttpHandler,
  type ServerContext,
  type Transport,
  WebStandardStreamableHTTPServerTransport,
} from '@modelcontextprotocol/server';
import type { Caller } from '../call/context.js';
import { createServer, type McpServerOptions, notifyOfChanges } from '../mcp/server.js';
import { OpenCalls } from './open-calls.js';
import type { HttpOptions } from './options.js';
import { Sessions } from './sessions.js';
import { Refusal } from './wire.js';

const MOST_SESSIONS = 1000;
const IDLE_SECONDS = 30 * 60;
const HEARTBEAT_MILLISECONDS = 15_000;
export const SSE_MESSAGES_PATH = '/messages';

export interface Inbound {
  request: IncomingMessage;
  response: ServerResponse;
  caller: Caller;
  body: unknown;
}

const callers = new WeakMap<object, Caller>();

/** The SDK hands `AuthInfo` through to each handler, and the caller travels with it. */
function authInfoOf(caller: Caller): AuthInfo {
  const info = { token: '', clientId: caller.id, scopes: [] };
  callers.set(info, caller);
  return info;
}

export function callerOf({ http }: ServerContext): Caller {
  const caller = http?.authInfo && callers.get(http.authInfo);
  if (!caller) throw new Error('A request reached a tool without its caller.');
  return caller;
}

/** Streamable HTTP in both protocol eras, and the older HTTP+SSE. */
export class Transports {
  readonly sessions: Sessions<WebStandardStreamableHTTPServerTransport | SSEServerTransport>;
  private readonly openCalls = new WeakMap<object, OpenCalls>();
  private readonly stateless: McpHttpHandler;

  constructor(
    private readonly host: McpServerOptions,
    { maxSessions = MOST_SESSIONS, sessionTimeout = IDLE_SECONDS }: HttpOptions,
  ) {
    this.sessions = new Sessions(maxSessions, sessionTimeout);
    this.stateless = createMcpHandler(() => createServer(host), { onerror: (error) => host.log.debug(error.message) });
    host.state.onChange(() => {
      this.stateless.notify.toolsChanged();
      this.stateless.notify.resourcesChanged();
    });
  }

  streamable(inbound: Inbound): Promise<void> {
    const { request, response, caller, body } = inbound;
    const options = { authInfo: authInfoOf(caller), parsedBody: body };
    const fetch = async (web: Request) => {
      try {
        const session = (await isLegacyRequest(web, body))
          ? await this.sessionOf(inbound, web.headers.get('mcp-session-id'))
          : undefined;
        return await (session ? session.handleRequest(web, options) : this.stateless.fetch(web, options));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        return Response.json(rpcError(error), { status: error.status, headers: error.headers });
      }
    };
    return toNodeHandler({ fetch }, { onerror: (error) => this.host.log.error(error.message) })(
      request,
      response,
      body,
    );
  }

  /** A 2025 client can be asked for confirmation only inside a session. */
  private async sessionOf(
    { caller, response, body }: Inbound,
    given: string | null,
  ): Promise<WebStandardStreamableHTTPServerTransport | undefined> {
    if (given === null && !isInitializeRequest(body)) return undefined;
    const id = given ?? randomUUID();
    if (given === null) {
      const transport = new WebStandardStreamableHTTPServerTransport({
        sessionIdGenerator: () => id,
        onsessionclosed: () => this.sessions.end(id),
      });
      this.sessions.add(id, transport, caller.id);
      response.once('close', () => transport.sessionId ?? this.sessions.end(id));
      await this.connect(transport);
    }
    const transport = this.sessions.use(id, caller.id, response);
    if (transport instanceof WebStandardStreamableHTTPServerTransport) return transport;
    throw new Refusal(404, 'The session is not one of this transport.');
  }

  async openSse({ response, caller }: Inbound): Promise<void> {
    const { SSEServerTransport } = await import('@modelcontextprotocol/sdk/server/sse.js');
    const transport = new SSEServerTransport(SSE_MESSAGES_PATH, response);
    this.sessions.add(transport.sessionId, transport, caller.id);
    this.sessions.use(transport.sessionId, caller.id, response);
    const heartbeat = setInterval(
      () => response.writableEnded || response.write(':\n\n'),
      HEARTBEAT_MILLISECONDS,
    ).unref();
    const end = () => {
      clearInterval(heartbeat);
      this.sessions.end(transport.sessionId);
    };
    response.once('close', end);
    await this.connect(transport as Transport);
    if (response.destroyed) end();
  }

  async postSse({ response, caller, body }: Inbound, id: string): Promise<void> {
    const transport = this.sessions.use(id, caller.id, response);
    if (transport instanceof WebStandardStreamableHTTPServerTransport)
      throw new Refusal(404, 'The session is not one of this transport.');
    await transport.handleMessage(body, { authInfo: authInfoOf(caller) }).catch(() => {
      throw new Refusal(400, 'The body is not a JSON-RPC message.');
    });
    response.writeHead(202).end();
  }

  private async connect(transport: Transport): Promise<void> {
    await notifyOfChanges(createServer(this.host), this.host.state).connect(transport);
    this.openCalls.set(transport, new OpenCalls(transport));
  }

  async refuseOpenCalls(): Promise<void> {
    await Promise.all(this.sessions.transports.map((transport) => this.openCalls.get(transport)?.refuse()));
  }

  async close(): Promise<void> {
    this.sessions.endAll();
    await this.stateless.close();
  }
}

export function rpcError({ message }: Refusal): object {
  return { jsonrpc: '2.0', error: { code: -32000, message }, id: null };
}
