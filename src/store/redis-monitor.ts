import { setTimeout as sleep } from 'node:timers/promises';
import { type Redis, ReplyError } from 'ioredis';
import { getErrorMessage, ScoutError } from '../base/errors.js';
import type { Log } from '../base/log.js';

/** Redis counts as full from this fraction of its `maxmemory`. Beyond it, a big value could make it evict tokens. */
const FULL_FRACTION = 0.9;
/** It has room again below this fraction. The gap keeps a Redis near its limit from filling the log. */
const RECOVERED_FRACTION = 0.8;
/** A health probe must get its answer even if Redis hangs. */
const MAX_HEALTH_WAIT_MS = 250;

/** Two lines of `INFO memory`. */
const USED_MEMORY = /^used_memory:(\d+)/m;
const MAX_MEMORY = /^maxmemory:(\d+)/m;

/** `refusing`: it answers, but stores nothing. It may be a read-only replica, or be unable to save to its disk. */
export type RedisHealth = 'up' | 'down' | 'full' | 'refusing';

/** Both are infinite if Redis has no `maxmemory`, or does not allow `INFO`. */
interface RedisMemory {
  maxBytes: number;
  /** What can be added before Redis counts as full. */
  freeBytes: number;
}

/** Knows whether Redis can store records. It logs one line when a problem starts, and one when it ends. */
export class RedisMonitor {
  private isFull = false;
  private isRefusing = false;
  private healthCheck: Promise<unknown> | undefined;

  constructor(
    private readonly redis: Redis,
    private readonly log: Log,
  ) {}

  async getHealth(): Promise<RedisHealth> {
    // Anyone may ask for the health, so requests that arrive together share one command.
    this.healthCheck ??= this.readMemory()
      .catch(() => {})
      .finally(() => {
        this.healthCheck = undefined;
      });
    await Promise.race([this.healthCheck, sleep(MAX_HEALTH_WAIT_MS)]);

    if (this.redis.status !== 'ready') return 'down';
    if (this.isFull) return 'full';
    return this.isRefusing ? 'refusing' : 'up';
  }

  async readMemory(): Promise<RedisMemory> {
    const info = await this.redis.info('memory').catch((error) => {
      if (error instanceof ReplyError) return '';
      throw error;
    });
    const usedBytes = Number(USED_MEMORY.exec(info)?.[1] ?? 0);
    const maxBytes = Number(MAX_MEMORY.exec(info)?.[1]) || Number.POSITIVE_INFINITY;

    if (usedBytes >= maxBytes * FULL_FRACTION) this.setFull(true);
    else if (info && usedBytes < maxBytes * RECOVERED_FRACTION) this.setFull(false);
    return { maxBytes, freeBytes: maxBytes * FULL_FRACTION - usedBytes };
  }

  /** `memory` is what was read before the record was stored. */
  noteStored(memory: RedisMemory): void {
    // Without `INFO`, a stored record is the only sign that there is room again.
    if (memory.maxBytes === Number.POSITIVE_INFINITY) this.setFull(false);
    if (this.isRefusing) this.log.info('Redis stores records again.');
    this.isRefusing = false;
  }

  /** Notes why a command failed, and returns the error for the caller. */
  explainFailure(cause: unknown): ScoutError {
    if (!(cause instanceof ReplyError)) return unavailableError('cannot be reached').withCause(cause);

    // Redis 6 puts its own words before the error of a command in a script.
    const reason = getErrorMessage(cause);
    if (reason.includes('OOM ')) {
      this.setFull(true);
      return redisFullError().withCause(cause);
    }

    if (!this.isRefusing)
      this.log.warn(`Redis refuses a command (${reason}). Writes that need confirmation are refused.`);
    this.isRefusing = true;
    return unavailableError('refuses to store them').withCause(cause);
  }

  private setFull(isFull: boolean): void {
    if (isFull === this.isFull) return;
    this.isFull = isFull;
    if (isFull) this.log.warn('Redis is full, so writes that need confirmation may be refused. Raise its maxmemory.');
    else this.log.info('Redis has room again.');
  }
}

export function redisFullError(): ScoutError {
  return unavailableError('is full');
}

function unavailableError(problem: string): ScoutError {
  return new ScoutError(
    'confirmation_unavailable',
    `Redis, which keeps the confirmations, ${problem}, so writes are refused.`,
    'Nothing was sent by this call. Reads and search still work. Try again later.',
  );
}
