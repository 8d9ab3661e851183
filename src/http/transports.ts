import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { toNodeHandler } from '@modelcontextprotocol/node';
import type { SSEServerTransport } from '@modelcontextprotocol/sdk/server/sse.js';
import {
  createMcpHandler,
  isInitializeRequest,
  isLegacyRequest,
  type McpHttpHandler,
  WebStandardStreamableHTTPServerTransport as StreamableTransport,
  type Transport,
} from '@modelcontextprotocol/server';
import type { Caller } from '../call/context.js';
import { createServer, type McpServerOptions, notifyOfChanges } from '../mcp/server.js';
import { createAuthInfo } from './auth-info.js';
import type { Authenticator } from './authentication.js';
import { HttpError, toJsonRpcError } from './http-error.js';
import type { HttpOptions } from './options.js';
import { PendingCalls } from './pending-calls.js';
import { isWriteRefusal } from './scope-challenge.js';
import { Sessions } from './sessions.js';

export const SSE_MESSAGES_PATH = '/messages';

const DEFAULT_MAX_SESSIONS = 1000;
const DEFAULT_SESSION_TIMEOUT_SECONDS = 30 * 60;

/** An empty comment in an event stream. Clients ignore it, and it keeps a proxy from closing an idle connection. */
const SSE_HEARTBEAT = ':\n\n';
const SSE_HEARTBEAT_INTERVAL_MS = 15_000;

/** An HTTP request that has passed all checks, and whose body has been read. */
export interface AuthenticatedRequest {
  request: IncomingMessage;
  response: ServerResponse;
  caller: Caller;
  body: unknown;
}

/**
 * Hands requests to the MCP SDK, over one of three transports:
 * - Streamable HTTP without a session, for protocol version 2026-07-28.
 * - Streamable HTTP with a session, for the versions of 2025. They can ask a person for confirmation only in a session.
 * - The older HTTP+SSE, which always has a session.
 */
export class McpTransports {
  private readonly sessions: Sessions<StreamableTransport | SSEServerTransport>;
  private readonly pendingCallsByTransport = new WeakMap<object, PendingCalls>();
  private readonly statelessHandler: McpHttpHandler;

  constructor(
    private readonly serverOptions: McpServerOptions,
    { maxSessions = DEFAULT_MAX_SESSIONS, sessionTimeout = DEFAULT_SESSION_TIMEOUT_SECONDS }: HttpOptions,
    private readonly authenticator: Authenticator,
  ) {
    this.sessions = new Sessions(maxSessions, sessionTimeout);
    this.statelessHandler = createMcpHandler(() => createServer(serverOptions), {
      onerror: (error) => serverOptions.log.debug(error.message),
    });

    serverOptions.state.onChange(() => {
      this.statelessHandler.notify.toolsChanged();
      this.statelessHandler.notify.resourcesChanged();
    });
  }

  get sessionCount(): number {
    return this.sessions.size;
  }

  /** Handles a request to `/mcp`. The SDK works with the web's `Request` and `Response`, so it is converted first. */
  handleStreamable(incoming: AuthenticatedRequest): Promise<void> {
    const handle = toNodeHandler(
      { fetch: (webRequest) => this.handleWebRequest(webRequest, incoming) },
      { onerror: (error) => this.serverOptions.log.error(error.message) },
    );
    return handle(incoming.request, incoming.response, incoming.body);
  }

  /** Handles `GET /sse`, which opens a session. The response is its event stream, and they end together. */
  async openSseStream({ response, caller }: AuthenticatedRequest): Promise<void> {
    const { SSEServerTransport } = await import('@modelcontextprotocol/sdk/server/sse.js');
    const transport = new SSEServerTransport(SSE_MESSAGES_PATH, response);
    this.sessions.add(transport.sessionId, transport, caller.id);
    this.sessions.use(transport.sessionId, caller.id, response);

    const heartbeat = startHeartbeat(response);
    const endSession = () => {
      clearInterval(heartbeat);
      this.sessions.end(transport.sessionId);
    };
    response.once('close', endSession);

    await this.connect(transport as Transport);
    // The client may have disconnected before the listener above was added.
    if (response.destroyed) endSession();
  }

  /** Handles `POST /messages`. The reply to the message goes to the session's event stream. */
  async handleSseMessage({ response, caller, body }: AuthenticatedRequest, sessionId: string): Promise<void> {
    const transport = this.sessions.use(sessionId, caller.id, response);
    if (transport instanceof StreamableTransport) throw wrongTransportError();

    await transport.handleMessage(body, { authInfo: createAuthInfo(caller) }).catch((cause) => {
      throw new HttpError(400, 'The body is not a JSON-RPC message.', { cause });
    });
    response.writeHead(202).end();
  }

  /** For shutdown. See `PendingCalls`. */
  async failPendingCalls(): Promise<void> {
    const transports = this.sessions.listTransports();
    await Promise.all(transports.map((transport) => this.pendingCallsByTransport.get(transport)?.failAll()));
  }

  async close(): Promise<void> {
    this.sessions.endAll();
    await this.statelessHandler.close();
  }

  private async handleWebRequest(webRequest: Request, incoming: AuthenticatedRequest): Promise<Response> {
    const options = { authInfo: createAuthInfo(incoming.caller), parsedBody: incoming.body };
    try {
      const transport = await this.findOrOpenSession(webRequest, incoming);
      const response = await (transport
        ? transport.handleRequest(webRequest, options)
        : this.statelessHandler.fetch(webRequest, options));

      const { writeRefusal } = incoming.caller;
      if (writeRefusal && (await isWriteRefusal(incoming.body, response, webRequest.signal))) {
        throw this.authenticator.insufficientScopeError(writeRefusal);
      }
      return response;
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      return Response.json(toJsonRpcError(error), { status: error.status, headers: error.headers });
    }
  }

  /** Returns the transport of the request's session, or undefined for a request that is served without a session. */
  private async findOrOpenSession(
    webRequest: Request,
    incoming: AuthenticatedRequest,
  ): Promise<StreamableTransport | undefined> {
    const { caller, response, body } = incoming;
    const supportsSessions = await isLegacyRequest(webRequest, body);
    if (!supportsSessions) return undefined;

    let sessionId = webRequest.headers.get('mcp-session-id');
    if (sessionId === null) {
      if (!isInitializeRequest(body)) return undefined;
      sessionId = await this.openStreamableSession(incoming);
    }

    const transport = this.sessions.use(sessionId, caller.id, response);
    if (!(transport instanceof StreamableTransport)) throw wrongTransportError();
    return transport;
  }

  /** Returns the id of the new session. */
  private async openStreamableSession({ caller, response }: AuthenticatedRequest): Promise<string> {
    const sessionId = randomUUID();
    const transport = new StreamableTransport({
      sessionIdGenerator: () => sessionId,
      onsessionclosed: () => this.sessions.end(sessionId),
    });
    this.sessions.add(sessionId, transport, caller.id);

    // The transport takes its id only if it accepts the `initialize` request. Otherwise nobody can use the session.
    response.once('close', () => {
      if (transport.sessionId === undefined) this.sessions.end(sessionId);
    });

    await this.connect(transport);
    return sessionId;
  }

  /** Gives a session its own MCP server. */
  private async connect(transport: Transport): Promise<void> {
    const server = notifyOfChanges(createServer(this.serverOptions), this.serverOptions.state);
    await server.connect(transport);
    this.pendingCallsByTransport.set(transport, new PendingCalls(transport));
  }
}

function startHeartbeat(response: ServerResponse): NodeJS.Timeout {
  const sendHeartbeat = () => {
    if (!response.writableEnded) response.write(SSE_HEARTBEAT);
  };
  return setInterval(sendHeartbeat, SSE_HEARTBEAT_INTERVAL_MS).unref();
}

function wrongTransportError(): HttpError {
  return new HttpError(404, 'The session belongs to another transport.');
}
