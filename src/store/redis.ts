import { once } from 'node:events';
import { Redis } from 'ioredis';
import { getErrorMessage, invalidSettingsError, ScoutError } from '../base/errors.js';
import { asString } from '../base/json.js';
import type { Log } from '../base/log.js';
import { NAME } from '../base/product.js';
import type { Store } from './store.js';

const TIMEOUT_MS = 2000;
const MAX_RECONNECT_DELAY_MS = 1000;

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

export class RedisStore implements Store {
  constructor(private readonly redis: Redis) {}

  async put(key: string, value: string, seconds: number): Promise<void> {
    await this.redis.set(`${NAME}:${key}`, value, 'EX', seconds).catch(throwUnavailable);
  }

  async get(key: string): Promise<string | undefined> {
    return asString(await this.redis.get(`${NAME}:${key}`).catch(throwUnavailable));
  }

  async take(key: string): Promise<string | undefined> {
    return asString(await this.redis.getdel(`${NAME}:${key}`).catch(throwUnavailable));
  }
}

function throwUnavailable(cause: unknown): never {
  throw new ScoutError(
    'confirmation_unavailable',
    'Redis, which keeps the confirmations, cannot be reached, so writes are refused.',
    'Nothing was sent. Reads and search still work. Try again later.',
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
