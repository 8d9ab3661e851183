import { describe, expect, test } from 'vitest';
import { YES } from '../support/clients.js';
import { serving } from '../support/notes-server.js';

const WRITE = { operation: 'createNote', body: { text: 'Buy milk' } };

const toolsOf = async ({ client }) =>
  Object.fromEntries((await client.listTools()).tools.map(({ name, annotations }) => [name, annotations]));

describe.each(['SDK 1', 'SDK 2, 2026'])('modes, with %s', (client) => {
  test('human refuses a client that cannot ask', async () => {
    const scout = await serving(['--confirm', 'human'], { client });
    expect((await scout.write(WRITE)).error.code).toBe('confirmation_unavailable');
    expect(scout.api.requests).toEqual([]);
  });

  test('human sends after a yes', async () => {
    const scout = await serving(['--confirm', 'human'], { client, answer: YES });
    expect((await scout.write(WRITE)).status).toBe(200);
    expect(scout.questions).toHaveLength(1);
  });

  test('token never asks', async () => {
    const scout = await serving(['--confirm', 'token'], { client, answer: () => ({ action: 'decline' }) });
    expect((await scout.write(WRITE)).status).toBe(200);
    expect(scout.questions).toEqual([]);
  });
});

test('off sends at once, and says that invoke_operation is destructive', async () => {
  const scout = await serving(['--confirm', 'off']);
  const tools = await toolsOf(scout);
  expect(tools.confirm_operation).toBeUndefined();
  expect(tools.invoke_operation).toMatchObject({ readOnlyHint: false, destructiveHint: true });
  expect((await scout.invoke({ ...WRITE, dry_run: true })).request.method).toBe('POST');
  expect(scout.api.requests).toEqual([]);
  expect((await scout.invoke(WRITE)).status).toBe(200);
});

test('--read-only hides writes from every tool', async () => {
  const scout = await serving(['--read-only', '--confirm', 'off']);
  expect(await toolsOf(scout)).toMatchObject({ invoke_operation: { readOnlyHint: true } });
  expect(await toolsOf(scout)).not.toHaveProperty('confirm_operation');
  const shown = [
    await scout.call('search_operations', { query: 'createNote | delete note' }),
    await scout.call('list_operations', { group: 'notes' }),
  ];
  expect(JSON.stringify(shown)).not.toMatch(/POST|PUT|DELETE/);
  expect((await scout.call('get_operation_schema', { operation: 'createNote' })).error.code).toBe('unknown_operation');
  expect((await scout.invoke(WRITE)).error).toMatchObject({
    code: 'unknown_operation',
    hint: expect.stringContaining('read-only'),
  });
  expect(scout.api.requests).toEqual([]);
});
