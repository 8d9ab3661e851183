import type { ServerResponse } from 'node:http';
import { groupBy } from '../base/collections.js';
import { HttpError } from './http-error.js';

/** Many clients never end their session. If the server is full, a session that is idle for this long may be replaced. */
const ABANDONED_AFTER_MS = 60_000;
const RETRY_AFTER_SECONDS = 60;

const EXPIRY_CHECKS_PER_TIMEOUT = 4;
const MAX_EXPIRY_CHECK_INTERVAL_MS = 10_000;

interface Session<Transport> {
  id: string;
  transport: Transport;
  callerId: string;
  /** The requests and event streams that have not ended yet. While there is one, the session is not idle. */
  openResponseCount: number;
  lastUsedAt: number;
}

/** The sessions of clients that use a protocol version of 2025 or earlier. Each belongs to the caller who opened it. */
export class Sessions<Transport extends { close(): Promise<void> }> {
  private readonly sessionsById = new Map<string, Session<Transport>>();

  constructor(
    private readonly maxSessions: number,
    idleTimeoutSeconds: number,
  ) {
    const idleTimeoutMs = idleTimeoutSeconds * 1000;
    const endExpiredSessions = () => {
      for (const { id } of this.findIdleSessions(idleTimeoutMs)) this.end(id);
    };

    const intervalMs = Math.min(MAX_EXPIRY_CHECK_INTERVAL_MS, idleTimeoutMs / EXPIRY_CHECKS_PER_TIMEOUT);
    setInterval(endExpiredSessions, intervalMs).unref();
  }

  get size(): number {
    return this.sessionsById.size;
  }

  listTransports(): Transport[] {
    return [...this.sessionsById.values()].map((session) => session.transport);
  }

  /** Throws a 503 if the server is full and no session can be replaced. */
  add(id: string, transport: Transport, callerId: string): void {
    if (this.sessionsById.size >= this.maxSessions) this.makeRoomFor(callerId);
    this.sessionsById.set(id, { id, transport, callerId, openResponseCount: 0, lastUsedAt: Date.now() });
  }

  /**
   * Returns the session's transport, and keeps the session alive until the response ends. The session of another caller
   * gets the same 404 as an unknown one.
   */
  use(id: string, callerId: string, response: ServerResponse): Transport {
    const session = this.sessionsById.get(id);
    if (!session || session.callerId !== callerId) {
      throw new HttpError(404, 'The session is unknown or has expired. Connect again.');
    }

    session.openResponseCount++;
    response.once('close', () => {
      session.openResponseCount--;
      session.lastUsedAt = Date.now();
    });
    return session.transport;
  }

  end(id: string): void {
    const session = this.sessionsById.get(id);
    if (!session) return;

    this.sessionsById.delete(id);
    session.transport.close().catch(() => {});
  }

  endAll(): void {
    for (const id of this.sessionsById.keys()) this.end(id);
  }

  /**
   * Ends one session of the caller who has the most, and if possible an idle one. A caller never takes a session from
   * someone who has no more than it has. It takes one that is in use only from someone who would still have as many.
   */
  private makeRoomFor(callerId: string): void {
    const sessions = [...this.sessionsById.values()];
    const sessionsByCaller = groupBy(sessions, (session) => session.callerId);
    const countSessions = (id: string) => sessionsByCaller.get(id)?.length ?? 0;
    const ownCount = countSessions(callerId);
    const abandoned = new Set(this.findIdleSessions(ABANDONED_AFTER_MS));

    const canBeReplaced = (session: Session<Transport>) => {
      const count = countSessions(session.callerId);
      if (count > ownCount + 1) return true;
      return abandoned.has(session) && (count > ownCount || session.callerId === callerId);
    };
    const [oldest] = sessions
      .filter(canBeReplaced)
      .sort(
        (a, b) =>
          countSessions(b.callerId) - countSessions(a.callerId) ||
          a.openResponseCount - b.openResponseCount ||
          a.lastUsedAt - b.lastUsedAt,
      );
    if (!oldest) {
      throw new HttpError(503, 'The server has too many sessions. Try again later.', {
        headers: { 'retry-after': String(RETRY_AFTER_SECONDS) },
      });
    }
    this.end(oldest.id);
  }

  private findIdleSessions(minIdleMs: number): Session<Transport>[] {
    const now = Date.now();
    return [...this.sessionsById.values()].filter(
      (session) => session.openResponseCount === 0 && now - session.lastUsedAt >= minIdleMs,
    );
  }
}
