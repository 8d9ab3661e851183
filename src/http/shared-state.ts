import type { Log } from '../base/log.js';
import type { RedisHealth } from '../store/redis-monitor.js';
import { getStoreLimits } from '../store/shares.js';
import { createMemoryStores, type Stores } from '../store/store.js';
import type { HttpOptions } from './options.js';
import { createRateLimits, type RateLimits } from './rate-limits.js';

const DEFAULT_CALLS_PER_MINUTE = 120;
const DEFAULT_REQUESTS_PER_MINUTE = 1200;

/** The state that is kept when the APIs are reloaded. With Redis, all replicas share it. */
export interface SharedState {
  stores: Stores;
  limits: RateLimits;
  /** Returns undefined if the server does not use Redis. */
  getRedisHealth: () => Promise<RedisHealth | undefined>;
  close: () => void;
}

export async function openSharedState(
  options: HttpOptions & { maxResponseBytes?: number },
  log: Log,
): Promise<SharedState> {
  // Over stdio there is only one caller, who has no limits unless the settings give some.
  const isHttp = options.http !== undefined;
  const defaultCallLimit = isHttp ? DEFAULT_CALLS_PER_MINUTE : 0;
  const defaultRequestLimit = isHttp ? DEFAULT_REQUESTS_PER_MINUTE : 0;
  const { rateLimit = defaultCallLimit, upstreamRateLimit = defaultRequestLimit } = options;

  const memoryStores = createMemoryStores(options.maxResponseBytes);
  if (options.redis === undefined) {
    return {
      stores: memoryStores,
      limits: createRateLimits(rateLimit, upstreamRateLimit),
      getRedisHealth: async () => undefined,
      close: () => {},
    };
  }

  const { connectRedis, RedisStore, watchServerId, withFallback } = await import('../store/redis.js');
  const { RedisMonitor } = await import('../store/redis-monitor.js');
  const redis = await connectRedis(options.redis, log);
  const monitor = new RedisMonitor(redis, log);
  const storeLimits = getStoreLimits(options.maxResponseBytes);
  const createStore = (name: keyof Stores, getEpoch?: () => Promise<string>) =>
    new RedisStore(redis, monitor, { name, getEpoch, ...storeLimits[name] });
  return {
    stores: {
      // Confirmations have no fallback, because only Redis can make sure that all replicas together use a token once.
      confirmations: createStore('confirmations', watchServerId(redis, log)),
      cursors: withFallback(createStore('cursors'), memoryStores.cursors, 'invalid_arguments'),
      results: withFallback(createStore('results'), memoryStores.results, 'unknown_result'),
      outcomes: withFallback(createStore('outcomes'), memoryStores.outcomes, 'confirmation_unavailable'),
    },
    limits: createRateLimits(rateLimit, upstreamRateLimit, redis),
    getRedisHealth: () => monitor.getHealth(),
    close: () => redis.disconnect(),
  };
}
