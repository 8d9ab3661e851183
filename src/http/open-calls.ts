import type { Transport } from '@modelcontextprotocol/server';
import { ScoutError } from '../base/errors.js';
import { getOwn } from '../base/json.js';
import { toErrorResult } from '../mcp/content.js';

const SHUTTING_DOWN = new ScoutError(
  'not_sent',
  'The server shut down before the person answered, so nothing was sent.',
  'Connect again, and call invoke_operation for a new preview.',
);

/**
 * The tool calls of a session that have no result yet. Once the work under way has ended, those are the ones that wait
 * for a person, and their clients would wait for ever.
 */
export class OpenCalls {
  private readonly ids = new Set<string | number>();

  /** The transport must be connected already. */
  constructor(private readonly transport: Transport) {
    const [receive, send] = [transport.onmessage, transport.send.bind(transport)];
    transport.onmessage = (message, extra) => {
      if ('method' in message && 'id' in message && message.method === 'tools/call') this.ids.add(message.id);
      if (getOwn(message, 'method') === 'notifications/cancelled')
        this.forget(getOwn(getOwn(message, 'params'), 'requestId'));
      receive?.(message, extra);
    };
    transport.send = (message, options) => {
      if (!('method' in message)) this.forget(message.id);
      return send(message, options);
    };
  }

  private forget(id: unknown): void {
    if (typeof id === 'string' || typeof id === 'number') this.ids.delete(id);
  }

  async refuse(): Promise<void> {
    const result = toErrorResult(SHUTTING_DOWN, Number.POSITIVE_INFINITY);
    await Promise.allSettled([...this.ids].map((id) => this.transport.send({ jsonrpc: '2.0', id, result })));
  }
}
