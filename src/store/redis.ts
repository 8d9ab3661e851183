import { once } from 'node:events';
import { Redis, ReplyError } from 'ioredis';
import { type ErrorCode, getErrorMessage, invalidSettingsError, ScoutError } from '../base/errors.js';
import type { Log } from '../base/log.js';
import { NAME } from '../base/product.js';
import { type RedisMonitor, redisFullError } from './redis-monitor.js';
import { INDEX_NAMES, PUT_SCRIPT, TAKE_SCRIPT } from './redis-scripts.js';
import { deriveName, seal, unseal } from './seal.js';
import { ENTRY_OVERHEAD_BYTES, noRoomError, type StoreLimit } from './shares.js';
import type { PutOptions, Store } from './store.js';

const TIMEOUT_MS = 2000;
const MAX_SMALL_ENTRY_BYTES = 64 * 1024;
const MAX_RECONNECT_DELAY_MS = 1000;
/** The line of `INFO server` with the random id that a Redis process takes when it starts. */
const RUN_ID = /^run_id:(\w+)/m;

/** If Redis is down, this returns anyway and reconnects in the background, because search must work without it. */
export async function connectRedis(url: string, log: Log): Promise<Redis> {
  const hasRedisScheme = url.startsWith('redis://') || url.startsWith('rediss://');
  if (!hasRedisScheme || !URL.canParse(url)) {
    throw invalidSettingsError('--redis is not a Redis URL.', 'Write it as redis://host:6379, or rediss:// for TLS.');
  }

  const redis = new Redis(url, {
    // With protocol 3, a Redis server may move the connection and extend the time-outs below.
    protocol: 2,
    // A command that is queued or sent again could take effect long after its caller was told that it failed.
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    commandTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
    retryStrategy: (attempt) => Math.min(attempt * 100, MAX_RECONNECT_DELAY_MS),
  });
  logOutages(redis, log);
  // A failure to connect is logged by `logOutages`.
  await once(redis, 'ready', { signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(() => {});
  return redis;
}

/** Logs one line when an outage starts and one when it ends. */
function logOutages(redis: Redis, log: Log): void {
  let isDown = false;
  redis.on('error', (error) => {
    if (isDown) return;
    isDown = true;
    log.warn(
      `Redis cannot be reached (${getErrorMessage(error)}). Writes that need confirmation are refused until it is back.`,
    );
  });
  redis.on('ready', () => {
    if (isDown) log.info('Redis is back.');
    isDown = false;
  });
}

interface RedisStoreOptions extends StoreLimit {
  /** Tells the index of this store from those of the others. */
  name: string;
  /** It becomes a part of every key. When it changes, all earlier records are out of reach. */
  getEpoch?: () => Promise<string>;
}

/** Stores each record sealed. `shares.ts` explains how callers share the room. */
export class RedisStore implements Store {
  private lastTransfer: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly redis: Redis,
    private readonly monitor: RedisMonitor,
    private readonly options: RedisStoreOptions,
  ) {}

  put(key: string, value: string, { seconds, owner, isFollowUp }: PutOptions): Promise<void> {
    const { maxBytes, redisFraction, whenFull } = this.options;
    const bytes = Buffer.byteLength(value) + ENTRY_OVERHEAD_BYTES;
    const isBig = bytes > MAX_SMALL_ENTRY_BYTES;

    const store = async () => {
      const memory = await this.monitor.readMemory();
      const limitBytes = Math.floor(Math.min(maxBytes, memory.maxBytes * redisFraction));
      // Redis evicts as soon as a value arrives, before the script can refuse it. It then holds the value twice.
      if (isBig && memory.freeBytes <= 0) throw redisFullError();
      if (isBig && (bytes > limitBytes || 2 * bytes > memory.freeBytes)) throw noRoomError(whenFull, bytes);

      const keys = await this.getKeys(key);
      const share = [deriveName(owner), whenFull, String(isFollowUp), Math.ceil(seconds * 1000), bytes, limitBytes];
      const isStored = await this.redis.eval(PUT_SCRIPT, keys.length, ...keys, seal(key, value), ...share);
      this.monitor.noteStored(memory);
      if (!isStored) throw noRoomError(whenFull, bytes);
    };
    return this.explainFailure(isBig ? this.runInTurn(store) : store());
  }

  get(key: string): Promise<string | undefined> {
    const read = async () => {
      const [name] = await this.getKeys(key);
      const isBig = (await this.redis.strlen(name)) > MAX_SMALL_ENTRY_BYTES;
      const sealed = await (isBig ? this.runInTurn(() => this.redis.getBuffer(name)) : this.redis.getBuffer(name));
      return sealed ? unseal(key, sealed) : undefined;
    };
    return this.explainFailure(read());
  }

  take(key: string): Promise<string | undefined> {
    const remove = async () => {
      const keys = await this.getKeys(key);
      const sealed = await this.redis.callBuffer('EVAL', TAKE_SCRIPT, keys.length, ...keys);
      return Buffer.isBuffer(sealed) ? unseal(key, sealed) : undefined;
    };
    return this.explainFailure(remove());
  }

  /** The name of the record in Redis, followed by the names of the index. */
  private async getKeys(key: string): Promise<[string, ...string[]]> {
    const epoch = (await this.options.getEpoch?.()) ?? '';
    const index = INDEX_NAMES.map((part) => `${NAME}:${this.options.name}${epoch}:${part}`);
    return [`${NAME}:${deriveName(epoch + key)}`, ...index];
  }

  /** Big values travel one at a time, because Redis counts its network buffers as memory, and evicts keys for them. */
  private runInTurn<Result>(transfer: () => Promise<Result>): Promise<Result> {
    const result = this.lastTransfer.then(transfer);
    this.lastTransfer = result.then(
      () => {},
      () => {},
    );
    return result;
  }

  private explainFailure<Result>(work: Promise<Result>): Promise<Result> {
    return work.catch((error) => {
      throw error instanceof ScoutError ? error : this.monitor.explainFailure(error);
    });
  }
}

/**
 * Returns a function that names the Redis process behind the connection. A Redis that restarts from a snapshot, or a
 * replica that takes over, can bring back a token that was already used. With this name as the epoch, it is not found.
 */
export function watchServerId(redis: Redis, log: Log): () => Promise<string> {
  let serverId: Promise<string> | undefined;
  redis.on('close', () => {
    serverId = undefined;
  });

  const readServerId = async () => {
    const info = await redis.info('server').catch((error) => {
      if (error instanceof ReplyError) return '';
      serverId = undefined;
      throw error;
    });
    const id = RUN_ID.exec(info)?.[1];
    if (!id) log.warn('Redis does not tell its run_id. If it restarts from a snapshot, a used token can work again.');
    return id ?? '';
  };
  return () => {
    serverId ??= readServerId();
    return serverId;
  };
}

/**
 * Uses the local store while the shared one is down or full. Cursors and results use this, so that reads keep working.
 * Such errors of `put` are dropped, as they are already logged. A value that is too big for a working Redis is refused,
 * because its handle would work on only one replica.
 */
export function withFallback(shared: Store, local: Store, missingCode: ErrorCode): Store {
  // The record may well exist, so the caller must not be told that it is unknown.
  const throwUnreadable = (cause: unknown): never => {
    const message = 'Redis, which keeps results and cursors, cannot be read.';
    throw new ScoutError(missingCode, message, 'Try again later, or read the data from the API again.').withCause(
      cause,
    );
  };

  return {
    put: (...entry) =>
      shared.put(...entry).catch((error) => {
        if (error instanceof ScoutError && error.code === 'too_large') throw error;
        return local.put(...entry);
      }),
    get: async (key) => (await local.get(key)) ?? shared.get(key).catch(throwUnreadable),
    take: async (key) => (await local.take(key)) ?? shared.take(key).catch(throwUnreadable),
  };
}
