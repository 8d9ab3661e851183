import { expect, test, vi } from 'vitest';
import { HANDLED, reply, startApi } from '../support/api.js';
import { overHttp } from '../support/clients.js';
import { startHttp } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { specOf } from '../support/specs.js';

const SPEC = specOf({
  'GET /big': { operationId: 'big' },
  'POST /big': { operationId: 'create' },
  'GET /held': { operationId: 'held' },
  'GET /small': { operationId: 'small' },
});
const KEYS = ['a'.repeat(24), 'b'.repeat(24)];
const JSON_TYPE = { 'content-type': 'application/json' };
const PATIENT = { timeout: 200_000 };

const createRecords = (count) =>
  JSON.stringify(Array.from({ length: count }, (_, id) => ({ id, title: `Note ${id} `.repeat(8), tags: ['a', 'b'] })));
const times = (count, work) => Promise.all(Array.from({ length: count }, work));

/** A server with a heap of 400 MB, and two callers. `/held` sends its body and never ends it. */
async function start(body, timeoutSeconds) {
  const bytes = Buffer.from(body);
  const api = await startApi(({ path }, response) => {
    if (path === '/small') return { id: 1 };
    if (path === '/big') return reply(200, bytes, JSON_TYPE);
    response.writeHead(200, JSON_TYPE).write(bytes);
    return HANDLED;
  });
  const env = { NODE_OPTIONS: '--max-old-space-size=400', OPENAPI_SCOUT_SERVER_KEYS: KEYS.join(',') };
  const flags = ['--base-url', api.url, '--timeout', String(timeoutSeconds), '--confirm', 'off'];
  const server = await startHttp(['serve', fileWith(JSON.stringify(SPEC)), ...flags], { env });
  const [a, b] = await Promise.all(KEYS.map((token) => overHttp(server.url, { token })));
  return { api, a, b };
}

test('many big calls, batches and scripts at once take turns, and all succeed', { timeout: 240_000 }, async () => {
  // Each reply has 8 MB, and takes twice that as text, because it is not all Latin-1.
  const { a, b } = await start(JSON.stringify(Array(1000).fill(`€${'x'.repeat(8000)}`)), 180);
  const read = { operation: 'big', select: 'length(@)' };
  const code = "let n = 0; for (let i = 0; i < 3; i++) n += (await call('big')).length; return n";

  const [reads, batches, scripts] = await Promise.all([
    times(60, () => a.invoke(read, PATIENT)),
    times(3, () => b.invoke({ operation: 'big', each: [{}] }, PATIENT)),
    times(2, () => b.call('run_script', { code }, PATIENT)),
  ]);
  expect(reads.map(({ data }) => data)).toEqual(Array(60).fill(1000));
  expect(scripts.map(({ data }) => data)).toEqual([3000, 3000]);
  const kept = { result: batches[2].truncated.result, select: 'length([0].data)' };
  const pages = await times(20, () => b.call('read_result', kept, PATIENT));
  expect(pages.map(({ data }) => data)).toEqual(Array(20).fill(1000));
});

test('while one caller holds all that it can, small reads go on and its writes are sent', async () => {
  const { api, a, b } = await start(createRecords(65_000), 12);
  const held = times(8, () => a.invoke({ operation: 'held' }));
  await vi.waitFor(() => expect(api.requests).toHaveLength(8), { timeout: 10_000 });

  for (const caller of [a, b]) expect((await caller.invoke({ operation: 'small' })).data).toEqual({ id: 1 });
  const writes = await a.invoke({ operation: 'create', each: Array(10).fill({}) });
  expect(writes).toMatchObject({
    failed: 0,
    note: expect.stringContaining("other calls are using this server's memory"),
  });
  expect(api.routes().filter((route) => route === 'POST /big')).toHaveLength(10);

  expect((await held).map(({ error }) => error)).toContainEqual({
    code: 'rate_limited',
    message: "A reply was dropped: other calls are using this server's memory.",
    hint: 'Wait 5 s, then call again.',
    details: { retry_after: 5 },
  });
  expect((await a.invoke({ operation: 'big', select: 'length(@)' })).data).toBe(65_000);
});

test('a reply that would fill the heap once it is parsed is refused', async () => {
  const { a } = await start(`[${'{},'.repeat(9_000_000)}{}]`, 30);
  const scriptResult = await a.call('run_script', { code: "return (await call('big')).length" });
  for (const { error } of [await a.invoke({ operation: 'big' }), scriptResult]) {
    expect(error).toMatchObject({ code: 'too_large', message: expect.stringContaining('needs more memory') });
  }
});
