import type { IncomingMessage, ServerResponse } from 'node:http';
import { tryParseJson } from '../base/exact-json.js';
import { HttpError } from './http-error.js';

/** How long a client may go on sending a body that is too large, before its connection is closed. */
const DISCARD_TIMEOUT_MS = 2000;

/** Reads and parses the body of a request. A body that is too large is rejected as soon as that is known. */
export function readJsonBody(request: IncomingMessage, maxBytes: number): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const rejectAsTooLarge = () => {
      discardRestOfBody(request);
      reject(new HttpError(413, `The body is larger than ${maxBytes} bytes.`));
    };
    if (Number(request.headers['content-length']) > maxBytes) return rejectAsTooLarge();

    const chunks: Buffer[] = [];
    let receivedBytes = 0;
    request.on('data', (chunk: Buffer) => {
      receivedBytes += chunk.length;
      if (receivedBytes > maxBytes) rejectAsTooLarge();
      else chunks.push(chunk);
    });
    request.on('error', (cause) => reject(new HttpError(400, 'The body is incomplete.', { cause })));
    request.on('end', () => {
      const body = tryParseJson(Buffer.concat(chunks).toString(), JSON.parse);
      if (body === undefined) reject(new HttpError(400, 'The body is not valid JSON.'));
      else resolve(body);
    });
  });
}

/** Sends a JSON response. A response that has already started, such as an event stream, is only ended. */
export function sendJson(
  response: ServerResponse,
  status: number,
  body: unknown,
  headers: Record<string, string> = {},
): void {
  if (response.headersSent) {
    response.end();
    return;
  }

  response.writeHead(status, { 'content-type': 'application/json', 'x-content-type-options': 'nosniff', ...headers });
  response.end(JSON.stringify(body));
}

/** The connection stays open for a moment, because a client that is disconnected while it sends never reads the response. */
function discardRestOfBody(request: IncomingMessage): void {
  request.removeAllListeners('data').resume();

  const closeIfStillSending = () => {
    if (!request.complete) request.destroy();
  };
  setTimeout(closeIfStillSending, DISCARD_TIMEOUT_MS).unref();
}
