import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ScoutError } from '../../src/base/errors.js';
import { createRateLimits } from '../../src/http/rate-limits.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** Returns `ok`, or the code of the error. */
function callTool(limits, { callerId = 'a', isAnswer = false, failWith } = {}) {
  const run = async () => {
    if (failWith) throw new ScoutError(failWith, 'The call failed.');
    return 'ok';
  };
  return limits.wrapToolCall({ tool: 'tool', caller: { id: callerId }, isAnswer }, run).catch((error) => error.code);
}

test('each caller has its own count, which starts again after a minute', async () => {
  const limits = createRateLimits(1, 0);

  expect(await callTool(limits)).toBe('ok');
  expect(await callTool(limits)).toBe('rate_limited');
  expect(await callTool(limits, { callerId: 'b' })).toBe('ok');

  vi.advanceTimersByTime(60_000);
  expect(await callTool(limits)).toBe('ok');
});

test('API requests have their own limit, and the error says how long to wait', async () => {
  const limits = createRateLimits(0, 1);
  const countRequest = limits.createRequestCounter('a');
  await countRequest();
  vi.advanceTimersByTime(15_500);

  await expect(countRequest()).rejects.toMatchObject({ code: 'rate_limited', details: { retry_after: 45 } });
  expect(await callTool(limits)).toBe('ok');
});

test.each([
  [undefined, 'ok'],
  ['not_sent', 'ok'],
  ['confirmation_invalid', 'rate_limited'],
  ['invalid_arguments', 'rate_limited'],
  ['forbidden', 'rate_limited'],
])("after a person's answer with the error %s, the next call is %s", async (failWith, expected) => {
  const limits = createRateLimits(1, 0);
  await callTool(limits, { isAnswer: true, failWith });
  expect(await callTool(limits)).toBe(expected);
});
