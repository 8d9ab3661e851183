import type { JSONRPCMessage, Transport } from '@modelcontextprotocol/server';
import { ScoutError } from '../base/errors.js';
import { getAtPath, getOwn } from '../base/json.js';
import { toErrorResult } from '../mcp/content.js';

const SHUTDOWN_ERROR = new ScoutError(
  'not_sent',
  'The server shut down before the person answered, so nothing was sent.',
  'Connect again, and call invoke_operation for a new preview.',
);

/**
 * Tracks the tool calls of one session that have no result yet. At shutdown, when all running calls have finished, only
 * the calls that wait for a person's answer are left. Without a result, their clients would wait forever.
 */
export class PendingCalls {
  private readonly requestIds = new Set<string | number>();

  /** The transport must already be connected, because this wraps the `onmessage` handler that connecting sets. */
  constructor(private readonly transport: Transport) {
    const receive = transport.onmessage;
    transport.onmessage = (message, extra) => {
      this.trackIncoming(message);
      receive?.(message, extra);
    };

    const send = transport.send.bind(transport);
    transport.send = (message, options) => {
      const isResponse = !('method' in message);
      if (isResponse) this.remove(message.id);
      return send(message, options);
    };
  }

  /** Sends each pending call an error result, which says that the server shut down. */
  async failAll(): Promise<void> {
    const result = toErrorResult(SHUTDOWN_ERROR, Number.POSITIVE_INFINITY);
    await Promise.allSettled([...this.requestIds].map((id) => this.transport.send({ jsonrpc: '2.0', id, result })));
  }

  private trackIncoming(message: JSONRPCMessage): void {
    const isRequest = 'method' in message && 'id' in message;
    if (isRequest && message.method === 'tools/call') this.requestIds.add(message.id);

    const isCancellation = getOwn(message, 'method') === 'notifications/cancelled';
    if (isCancellation) this.remove(getAtPath(message, ['params', 'requestId']));
  }

  private remove(requestId: unknown): void {
    if (typeof requestId === 'string' || typeof requestId === 'number') this.requestIds.delete(requestId);
  }
}
