import type { Log } from '../base/log.js';
import type { Stores } from '../store/store.js';
import { createMemoryStores } from '../store/store.js';
import { createLimits, type Limits } from './limits.js';
import type { HttpOptions } from './options.js';

const CALLS_A_MINUTE = 120;
const REQUESTS_A_MINUTE = 1200;

/** The state that outlives a reload, and that replicas have in common when there is a Redis. */
export interface Shared {
  stores: Stores;
  limits: Limits;
  /** Undefined without a Redis. */
  isRedisUp: () => boolean | undefined;
  close: () => void;
}

export async function openShared(options: HttpOptions & { maxResponseBytes?: number }, log: Log): Promise<Shared> {
  const isHttp = options.http !== undefined;
  const { rateLimit = isHttp ? CALLS_A_MINUTE : 0, upstreamRateLimit = isHttp ? REQUESTS_A_MINUTE : 0 } = options;
  const local = createMemoryStores(options.maxResponseBytes);
  if (options.redis === undefined)
    return {
      stores: local,
      limits: createLimits(rateLimit, upstreamRateLimit),
      isRedisUp: () => undefined,
      close() {},
    };
  const { connectRedis, RedisStore, withFallback } = await import('../store/redis.js');
  const redis = await connectRedis(options.redis, log);
  const store = new RedisStore(redis);
  return {
    stores: {
      confirmations: store,
      cursors: withFallback(store, local.cursors),
      results: withFallback(store, local.results),
    },
    limits: createLimits(rateLimit, upstreamRateLimit, redis),
    isRedisUp: () => redis.status === 'ready',
    close: () => redis.disconnect(),
  };
}
