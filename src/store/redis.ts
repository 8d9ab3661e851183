import { once } from 'node:events';
import { Redis } from 'ioredis';
import { getErrorMessage, invalidSettingsError, ScoutError } from '../base/errors.js';
import { asString } from '../base/json.js';
import type { Log } from '../base/log.js';
import { NAME } from '../base/product.js';
import type { Store } from './store.js';

const MILLISECONDS = 2000;

/** Connects, or goes on trying in the background: search must work without it. */
export async function connectRedis(url: string, log: Log): Promise<Redis> {
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url))
    throw invalidSettingsError('--redis is not a Redis URL.', 'Write it as redis://host:6379, or rediss:// for TLS.');
  // A command that is queued or sent again could act long after its caller was told that it failed.
  const redis = new Redis(url, {
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    commandTimeout: MILLISECONDS,
    socketTimeout: MILLISECONDS,
    retryStrategy: (tries) => Math.min(tries * 100, 1000),
  });
  let isDown = false;
  redis.on('error', (error) => {
    if (!isDown)
      log.warn(
        `Redis cannot be reached (${getErrorMessage(error)}). Writes that need confirmation are refused until it is back.`,
      );
    isDown = true;
  });
  redis.on('ready', () => {
    if (isDown) log.info('Redis is back.');
    isDown = false;
  });
  await once(redis, 'ready', { signal: AbortSignal.timeout(MILLISECONDS) }).catch(() => {});
  return redis;
}

function unavailable(): never {
  throw new ScoutError(
    'confirmation_unavailable',
    'Redis, which keeps the confirmations, cannot be reached, so writes are refused.',
    'Nothing was sent. Reads and search still work. Try again later.',
  );
}

export class RedisStore implements Store {
  constructor(private readonly redis: Redis) {}

  async put(key: string, value: string, seconds: number): Promise<void> {
    await this.redis.set(`${NAME}:${key}`, value, 'EX', seconds).catch(unavailable);
  }

  async get(key: string): Promise<string | undefined> {
    return asString(await this.redis.get(`${NAME}:${key}`).catch(unavailable));
  }

  async take(key: string): Promise<string | undefined> {
    return asString(await this.redis.getdel(`${NAME}:${key}`).catch(unavailable));
  }
}

/** For what a reply must not be lost over: while the shared store is down, this replica keeps it. */
export function withFallback(shared: Store, local: Store): Store {
  return {
    put: (key, value, seconds) => shared.put(key, value, seconds).catch(() => local.put(key, value, seconds)),
    get: async (key) => (await local.get(key)) ?? shared.get(key).catch(() => undefined),
    take: async (key) => (await local.take(key)) ?? shared.take(key).catch(() => undefined),
  };
}
