// Cross-Origin Resource Sharing, for MCP clients that run in a browser. These functions allow any `Origin`, so they
// may be called only after the request has passed `HostCheck`.

import type { IncomingMessage, ServerResponse } from 'node:http';

export function addCorsHeaders({ headers: { origin } }: IncomingMessage, response: ServerResponse): void {
  if (origin === undefined) return;

  response.setHeader('access-control-allow-origin', origin);
  response.setHeader('vary', 'origin');
  response.setHeader('access-control-expose-headers', 'mcp-session-id, www-authenticate');
}

/** A browser sends a preflight request to ask whether it may send the real one. It carries no credentials. */
export function isPreflight({ method, headers }: IncomingMessage): boolean {
  return method === 'OPTIONS' && headers.origin !== undefined;
}

export function sendPreflightResponse({ headers }: IncomingMessage, response: ServerResponse): void {
  response.writeHead(204, {
    'access-control-allow-methods': 'GET, POST, DELETE',
    'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
  });
  response.end();
}
