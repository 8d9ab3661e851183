import { getErrorMessage } from '../base/errors.js';
import type { Log } from '../base/log.js';

/** The first code of the range that JSON-RPC 2.0, section 5.1, leaves to servers. */
const JSON_RPC_SERVER_ERROR = -32000;

interface HttpErrorOptions extends ErrorOptions {
  /** Extra headers for the response. */
  headers?: Record<string, string>;
}

/** Ends the handling of a request. The client gets the status, the message and the headers, but never the cause. */
export class HttpError extends Error {
  readonly headers: Record<string, string>;

  constructor(
    readonly status: number,
    message: string,
    options: HttpErrorOptions = {},
  ) {
    super(message, options);
    this.headers = options.headers ?? {};
  }
}

/** Any other error is a bug. Its message may hold internal details, so it goes to the log and not to the client. */
export function toHttpError(error: unknown, log: Log): HttpError {
  if (error instanceof HttpError) return error;

  log.error(getErrorMessage(error));
  return new HttpError(500, 'The server failed.', { cause: error });
}

/** The body of an error response for an MCP client. */
export function toJsonRpcError({ message }: HttpError): object {
  return { jsonrpc: '2.0', error: { code: JSON_RPC_SERVER_ERROR, message }, id: null };
}

export function requireMethod(request: { method?: string }, method: string): void {
  if (request.method !== method) throw new HttpError(405, `Use ${method}.`, { headers: { allow: method } });
}
