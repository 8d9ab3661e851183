import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { startApi } from '../support/api.js';
import { CLIENTS, overHttp, overStdio } from '../support/clients.js';
import { startHttp } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { finish, PATIENTLY, previewPlan, shortDeadlineFlags, startHeldApi } from '../support/runs.js';
import { NOTES } from '../support/specs.js';

test('--timeout limits a call and each request, but not a whole script or plan', async () => {
  const api = await startApi(() => sleep(200, { id: 'a' }));
  const client = await overStdio([fileWith(NOTES), '--base-url', api.url, '--timeout', '1.5']);
  const code = `
    for (let id = 0; id < 10; id++) await call('getNote', { id });
    for (let id = 0; id < 10; id++) await call('deleteNote', { id });`;

  const reading = await client.call('run_script', { code });
  expect(reading.running).toEqual({ result: expect.any(String), done: expect.any(Number) });
  const { token, summary } = (await finish(client, reading)).confirmation;

  const writing = await client.confirm({ token, summary });
  expect(writing.running.total).toBe(10);
  expect((await finish(client, writing)).applied).toBe(10);
  expect(api.requests).toHaveLength(20);
});

describe.each(['stdio', 'HTTP'])('over %s', (transport) => {
  test.each(Object.keys(CLIENTS))('%s sees progress, cancels a plan, and gets its report', async (kind) => {
    const api = await startHeldApi();
    api.hold();
    const args = [fileWith(NOTES), '--base-url', api.url];
    const options = { client: kind };
    const client = await (transport === 'stdio'
      ? overStdio(args, options)
      : overHttp((await startHttp(args)).url, options));

    const claim = await previewPlan(client);
    const cancellation = new AbortController();
    const seen = [];
    const onprogress = ({ progress, total }) => seen.push(`${progress}/${total}`);
    const confirming = client.call('confirm_operation', claim, { signal: cancellation.signal, onprogress });
    await api.waitUntilHolding();
    await vi.waitFor(() => expect(seen).toEqual(['1/5', '2/5']), PATIENTLY);

    cancellation.abort();
    await expect(confirming).rejects.toThrow();
    // A cancellation has no answer. These round trips give it time to arrive.
    for (let trip = 0; trip < 3; trip++) await client.call('list_operations', {});
    api.release();

    expect(await client.confirm(claim)).toMatchObject({
      applied: 3,
      failed: { write: 4, error: { code: 'cancelled' } },
      not_sent: 2,
      confirmation: { count: 2 },
    });
    expect(api.listWritten()).toEqual(['note 1', 'note 2', 'note 3']);
  });
});

test('at SIGTERM, a plan in the background finishes its open write and sends no more', async () => {
  const api = await startHeldApi();
  api.hold();
  const server = await startHttp(shortDeadlineFlags(api));
  const client = await overHttp(server.url);
  await client.confirm(await previewPlan(client));
  await api.waitUntilHolding();

  server.child.kill('SIGTERM');
  await vi.waitFor(() => expect(server.output.stderr).toContain('Shutting down'), PATIENTLY);
  api.release();
  expect(await server.exited).toBe(0);
  expect(api.listWritten()).toEqual(['note 1', 'note 2', 'note 3']);
});
