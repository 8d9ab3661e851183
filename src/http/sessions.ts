import type { ServerResponse } from 'node:http';
import { Refusal } from './wire.js';

/** When the sessions are all taken, one that has been idle this long makes room. Many clients never end theirs. */
const ABANDONED_MILLISECONDS = 60_000;

interface Session<Transport> {
  transport: Transport;
  caller: string;
  /** Requests and streams that are under way. */
  open: number;
  lastUsed: number;
}

/** The sessions of clients of the 2025 revisions. Each belongs to the caller who opened it. */
export class Sessions<Transport extends { close(): Promise<void> }> {
  private readonly byId = new Map<string, Session<Transport>>();

  constructor(
    private readonly most: number,
    idleSeconds: number,
  ) {
    const sweep = () => {
      for (const [id] of this.idleFor(idleSeconds * 1000)) this.end(id);
    };
    setInterval(sweep, Math.min(10_000, idleSeconds * 250)).unref();
  }

  get size(): number {
    return this.byId.size;
  }

  get transports(): Transport[] {
    return [...this.byId.values()].map(({ transport }) => transport);
  }

  private idleFor(milliseconds: number): [string, Session<Transport>][] {
    return [...this.byId].filter(([, { open, lastUsed }]) => open === 0 && Date.now() - lastUsed >= milliseconds);
  }

  add(id: string, transport: Transport, caller: string): void {
    if (this.byId.size >= this.most) {
      const [oldest] = this.idleFor(ABANDONED_MILLISECONDS).sort((a, b) => a[1].lastUsed - b[1].lastUsed);
      if (!oldest)
        throw new Refusal(503, 'The server has too many sessions. Try again later.', { 'retry-after': '60' });
      this.end(oldest[0]);
    }
    this.byId.set(id, { transport, caller, open: 0, lastUsed: Date.now() });
  }

  /** The session's transport, which stays alive until the response ends. Another caller's session does not exist. */
  use(id: string, caller: string, response: ServerResponse): Transport {
    const session = this.byId.get(id);
    if (session?.caller !== caller) throw new Refusal(404, 'The session is unknown or has expired. Connect again.');
    session.open++;
    response.once('close', () => {
      session.open--;
      session.lastUsed = Date.now();
    });
    return session.transport;
  }

  end(id: string): void {
    const session = this.byId.get(id);
    this.byId.delete(id);
    session?.transport.close().catch(() => {});
  }

  endAll(): void {
    for (const id of this.byId.keys()) this.end(id);
  }
}
