import { type RateLimiterAbstract, RateLimiterMemory, RateLimiterRedis, RateLimiterRes } from 'rate-limiter-flexible';
import { ScoutError, toFailure } from '../base/errors.js';
import { NAME } from '../base/product.js';
import type { McpServerOptions } from '../mcp/server.js';

const WINDOW_SECONDS = 60;
const REFUSED_ANSWER = ['confirmation_invalid', 'invalid_arguments', 'forbidden'];

/** Counts one kind of thing for each caller. With Redis down, each replica counts for itself. */
function counter(points: number, noun: string, redis: object | undefined): (caller: string) => Promise<void> {
  if (points === 0) return async () => {};
  const options = { points, duration: WINDOW_SECONDS, keyPrefix: `${NAME}:${noun.replaceAll(' ', '-')}` };
  const local = new RateLimiterMemory(options);
  const limiter: RateLimiterAbstract = redis
    ? new RateLimiterRedis({ ...options, storeClient: redis, insuranceLimiter: local, rejectIfRedisNotReady: true })
    : local;
  return async (caller) => {
    await limiter.consume(caller).catch((refusal) => {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      const seconds = Math.max(1, Math.ceil(refusal.msBeforeNext / 1000));
      throw new ScoutError(
        'rate_limited',
        `This server allows each caller ${points} ${noun} a minute.`,
        `Wait ${seconds} s, then call again.`,
        { retry_after: seconds },
      );
    });
  };
}

export interface Limits {
  around: NonNullable<McpServerOptions['wrapToolCall']>;
  admitter: (caller: string) => () => Promise<void>;
}

export function createLimits(calls: number, requests: number, redis?: object): Limits {
  const [countCall, countRequest] = [counter(calls, 'tool calls', redis), counter(requests, 'API requests', redis)];
  return {
    async around({ caller, isAnswer }, work) {
      if (!isAnswer) return countCall(caller.id).then(work);
      // The person's answer belongs to a call that was counted, if there was such a call.
      return work().catch(async (error) => {
        if (REFUSED_ANSWER.includes(toFailure(error).code)) await countCall(caller.id);
        throw error;
      });
    },
    admitter: (caller) => () => countRequest(caller),
  };
}
