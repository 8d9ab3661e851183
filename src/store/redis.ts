import { once } from 'node:events';
import { Redis, ReplyError } from 'ioredis';
import { getErrorMessage, invalidSettingsError, ScoutError } from '../base/errors.js';
import type { Log } from '../base/log.js';
import { NAME } from '../base/product.js';
import { deriveName, seal, unseal } from './seal.js';
import type { Store } from './store.js';

const TIMEOUT_MS = 2000;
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

/** Stores each record sealed. */
export class RedisStore implements Store {
  constructor(
    private readonly redis: Redis,
    /** It becomes a part of every key. When it changes, all earlier records are out of reach. */
    private readonly getEpoch: () => Promise<string> = async () => '',
  ) {}

  async put(key: string, value: string, seconds: number): Promise<void> {
    await this.redis.set(await this.getName(key), seal(key, value), 'EX', seconds).catch(throwUnavailable);
  }

  async get(key: string): Promise<string | undefined> {
    const sealed = await this.redis.getBuffer(await this.getName(key)).catch(throwUnavailable);
    return sealed ? unseal(key, sealed) : undefined;
  }

  async take(key: string): Promise<string | undefined> {
    const sealed = await this.redis.getdelBuffer(await this.getName(key)).catch(throwUnavailable);
    return sealed ? unseal(key, sealed) : undefined;
  }

  private async getName(key: string): Promise<string> {
    const epoch = await this.getEpoch().catch(throwUnavailable);
    return `${NAME}:${deriveName(epoch + key)}`;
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

function throwUnavailable(cause: unknown): never {
  throw new ScoutError(
    'confirmation_unavailable',
    'Redis, which keeps the confirmations, cannot be reached, so writes are refused.',
    'Nothing was sent by this call. Reads and search still work. Try again later.',
  ).withCause(cause);
}

/**
 * Uses the local store while the shared one is down. Cursors and results use this, so that reads keep working.
 * The shared store's errors are dropped, because its outage is already logged.
 */
export function withFallback(shared: Store, local: Store): Store {
  return {
    put: (key, value, seconds) => shared.put(key, value, seconds).catch(() => local.put(key, value, seconds)),
    get: async (key) => (await local.get(key)) ?? shared.get(key).catch(() => undefined),
    take: async (key) => (await local.take(key)) ?? shared.take(key).catch(() => undefined),
  };
}
