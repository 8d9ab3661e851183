import { StreamableHTTPClientTransport } from '@modelcontextprotocol/client';

/** The official client's transport, for a client that makes thousands of calls. */
export function createTransport(url, headers) {
  return new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers }, fetch: fetchWithOwnSignal });
}

/** The transport passes one signal to all requests. Each adds a listener to it, and Node warns after 1,500. */
function fetchWithOwnSignal(url, init) {
  return fetch(url, { ...init, signal: init?.signal && AbortSignal.any([init.signal]) });
}
