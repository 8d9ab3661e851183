import { type RateLimiterAbstract, RateLimiterMemory, RateLimiterRedis, RateLimiterRes } from 'rate-limiter-flexible';
import { type ErrorCode, ScoutError, toFailure } from '../base/errors.js';
import { NAME } from '../base/product.js';
import type { ToolCallInfo } from '../mcp/server.js';

const WINDOW_SECONDS = 60;

/** The errors for an answer that belongs to no valid confirmation. */
const REJECTED_ANSWER_CODES = new Set<ErrorCode>(['confirmation_invalid', 'invalid_arguments', 'forbidden']);

export interface RateLimits {
  /** Counts a tool call and runs it. Throws `rate_limited` if the caller has reached the limit. */
  wrapToolCall: (call: ToolCallInfo, run: () => Promise<object>) => Promise<object>;
  /** Returns the function to call before each API request of a caller. It throws `rate_limited` in the same way. */
  createRequestCounter: (callerId: string) => () => Promise<void>;
}

/** Adds one to a caller's count, and throws if that exceeds the limit. */
type CallerCounter = (callerId: string) => Promise<void>;

/** The limits are for each caller, and 0 means no limit. With a Redis client, all replicas share the counts. */
export function createRateLimits(callsPerMinute: number, requestsPerMinute: number, redis?: object): RateLimits {
  const countCall = createCounter(callsPerMinute, 'tool calls', redis);
  const countRequest = createCounter(requestsPerMinute, 'API requests', redis);

  return {
    wrapToolCall: (call, run) => runCountedCall(call, run, countCall),
    createRequestCounter: (callerId) => () => countRequest(callerId),
  };
}

async function runCountedCall(
  { caller, isAnswer }: ToolCallInfo,
  run: () => Promise<object>,
  countCall: CallerCounter,
): Promise<object> {
  if (!isAnswer) {
    await countCall(caller.id);
    return run();
  }

  // A person's answer to a confirmation is free, because the call that asked the question was counted. A rejected
  // answer is counted, so that a caller cannot avoid the limit by marking every call as an answer.
  try {
    return await run();
  } catch (error) {
    if (REJECTED_ANSWER_CODES.has(toFailure(error).code)) await countCall(caller.id);
    throw error;
  }
}

/** `label` says what is counted. It is part of the error message, and of the keys in Redis. */
function createCounter(limit: number, label: string, redis: object | undefined): CallerCounter {
  if (limit === 0) return async () => {};

  const limiter = createLimiter(limit, `${NAME}:${label.replaceAll(' ', '-')}`, redis);
  return async (callerId) => {
    try {
      await limiter.consume(callerId);
    } catch (rejection) {
      // rate-limiter-flexible reports a reached limit by rejecting with its result object.
      if (rejection instanceof RateLimiterRes) throw rateLimitedError(limit, label, rejection.msBeforeNext);
      throw rejection;
    }
  };
}

function createLimiter(limit: number, keyPrefix: string, redis: object | undefined): RateLimiterAbstract {
  const options = { points: limit, duration: WINDOW_SECONDS, keyPrefix };
  const inMemory = new RateLimiterMemory(options);
  if (!redis) return inMemory;

  // While Redis is down, each replica counts in its own memory.
  return new RateLimiterRedis({
    ...options,
    storeClient: redis,
    insuranceLimiter: inMemory,
    rejectIfRedisNotReady: true,
  });
}

function rateLimitedError(limit: number, label: string, waitMs: number): ScoutError {
  const waitSeconds = Math.max(1, Math.ceil(waitMs / 1000));
  return new ScoutError(
    'rate_limited',
    `This server allows each caller ${limit} ${label} a minute.`,
    `Wait ${waitSeconds} s, then call again.`,
    { retry_after: waitSeconds },
  );
}
