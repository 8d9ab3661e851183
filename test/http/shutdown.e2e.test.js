import { expect, test, vi } from 'vitest';
import { overHttp } from '../support/clients.js';
import { serving } from '../support/http-server.js';

const READ = { operation: 'listNotes' };
const WRITE = { operation: 'createNote', body: { text: 'a' } };

test.each(['SDK 1', 'SDK 2, 2026'])('on SIGTERM a call of %s finishes', async (client) => {
  const server = await serving([], {}, async () => {
    server.child.kill('SIGTERM');
    await vi.waitFor(() => expect(server.output.stderr).toContain('Shutting down'), 20_000);
    return { done: true };
  });
  expect(await (await fetch(`${server.url}/health`)).json()).toMatchObject({ status: 'ok' });
  expect((await (await overHttp(server.url, { client })).invoke(READ)).data).toEqual({ done: true });
  expect(await server.exited).toBe(0);
});

test.each([false, true])(
  'on SIGTERM a call that waits for the person is told that nothing was sent (SSE: %s)',
  async (sse) => {
    const server = await serving(['--sse']);
    const answer = () => new Promise(() => server.child.kill('SIGTERM'));
    const scout = await overHttp(server.url, { client: 'SDK 1', sse, answer });
    expect([(await scout.write(WRITE)).error.code, server.api.requests]).toEqual(['not_sent', []]);
  },
);
