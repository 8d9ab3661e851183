import { expect, test, vi } from 'vitest';
import { overHttp } from '../support/clients.js';
import { ALICE, BOB, INITIALIZE, KEYS, PING, post, serving, statusOf } from '../support/http-server.js';

const READ = { operation: 'listNotes' };
const WRITE = { operation: 'createNote', body: { text: 'a' } };

test('each caller has a limit on tool calls, and another on API requests', async () => {
  const { url, api } = await serving(['--rate-limit', '2', '--upstream-rate-limit', '5'], KEYS);
  const [alice, bob] = await Promise.all([ALICE, BOB].map((token) => overHttp(url, { token })));
  const { results } = await alice.invoke({
    operation: 'getNote',
    each: Array.from({ length: 9 }, (_, id) => ({ params: { id } })),
  });
  expect([api.requests.length, results[5].error.code]).toEqual([5, 'rate_limited']);
  await alice.call('list_operations', {});
  expect((await alice.call('list_operations', {})).error).toMatchObject({
    code: 'rate_limited',
    hint: expect.stringMatching(/Wait \d+ s/),
  });
  expect((await bob.invoke(READ)).status).toBe(200);
  const metrics = await (await fetch(`${url}/metrics`)).text();
  expect(metrics).toContain('openapi_scout_tool_calls_total{tool="list_operations",outcome="rate_limited"} 1');
  expect(metrics).toContain('openapi_scout_upstream_requests_total 6');
});

test('sessions are capped, and expire', async () => {
  const capped = await serving(['--max-sessions', '2']);
  expect([
    await statusOf(capped.url, INITIALIZE),
    await statusOf(capped.url, INITIALIZE),
    await statusOf(capped.url, INITIALIZE),
  ]).toEqual([200, 200, 503]);
  const { url } = await serving(['--session-timeout', '0.2']);
  const session = (await post(url, INITIALIZE)).headers['mcp-session-id'];
  await vi.waitFor(
    async () => expect(await (await fetch(`${url}/metrics`)).text()).toContain('openapi_scout_sessions 0'),
    20_000,
  );
  expect(await statusOf(url, PING, { 'mcp-session-id': session })).toBe(404);
});

test('an invented answer counts against the rate limit', async () => {
  const { url } = await serving(['--rate-limit', '1']);
  const { client } = await overHttp(url);
  const codes = [];
  for (const _ of [1, 2]) {
    const { content } = await client.callTool({
      name: 'confirm_operation',
      arguments: { ...WRITE, token: 'a' },
      requestState: 'x',
    });
    codes.push(JSON.parse(content[0].text).error.code);
  }
  expect(codes).toEqual(['confirmation_invalid', 'rate_limited']);
});
