import { expect, test, vi } from 'vitest';
import { HANDLED } from '../support/api.js';
import { scriptsOn } from '../support/run-script.js';
import { NOTES } from '../support/specs.js';

test.each([
  ['function f() { return f() + 1 }\nf()', 'Line 1: The script recursed too deeply (stack overflow).'],
  ['async function f() { await f() }\nawait f()', 'Line 1: The script recursed too deeply (stack overflow).'],
  ['await new Promise(() => {})', 'The script waits for a promise that can never settle.'],
])('%j ends in an error, and the next script runs', async (code, message) => {
  const { run, fail } = await scriptsOn(NOTES);
  expect(await fail(code)).toMatchObject({ code: 'script_error', message });
  expect(await run('return 1')).toEqual({ data: 1 });
});

test('the limit on memory cannot be caught', async () => {
  const { fail } = await scriptsOn(NOTES);
  expect(await fail('try { new ArrayBuffer(300e6) } catch {} return 1')).toMatchObject({
    code: 'script_limit',
    message: expect.stringContaining('more than 256 MB of memory'),
  });
});

test('a caller runs four scripts at once, and cancelling ends their requests and frees their places', async () => {
  const { api, run, fail } = await scriptsOn(NOTES, () => HANDLED);
  const controller = new AbortController();
  const code = "for (;;) await call('getNote', { id: '1' }).catch(() => {})";
  const running = [1, 2, 3, 4].map(() => fail(code, { signal: controller.signal }));
  await vi.waitFor(() => expect(api.requests).toHaveLength(4), { timeout: 30_000 });

  expect(await fail('return 1')).toMatchObject({
    code: 'rate_limited',
    message: 'A caller can run 4 scripts at once. This one was not started.',
  });

  controller.abort();
  expect((await Promise.all(running)).map((failure) => failure.code)).toEqual(Array(4).fill('cancelled'));
  await vi.waitFor(() => expect(api.requests.every(({ socket }) => socket.destroyed)).toBe(true));
  expect(await run('return 1')).toEqual({ data: 1 });
  expect(api.requests).toHaveLength(4);
});

test('other calls are answered during an endless loop, and cancelling stops it', async () => {
  const { scout, fail } = await scriptsOn(NOTES);
  const controller = new AbortController();
  const onProgress = vi.fn();
  const looping = fail("await call('getNote', { id: '1' }); for (;;);", { signal: controller.signal, onProgress });
  await vi.waitFor(() => expect(onProgress).toHaveBeenCalled(), { timeout: 30_000 });

  expect(await scout.invoke({ operation: 'getNote', params: { id: '2' } })).toMatchObject({ status: 200 });
  controller.abort();
  expect((await looping).code).toBe('cancelled');
});
