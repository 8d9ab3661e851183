import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { reply, startApi } from './support/api.js';
import { overStdio, YES } from './support/clients.js';
import { startHttp } from './support/command.js';
import { fileWith, folderWith } from './support/files.js';
import { failureOf, scoutOn } from './support/library.js';
import { binary, body, NOTES, object, param, specOf, string } from './support/specs.js';

const WRITE = { operation: 'createNote', body: { text: 'Buy milk' } };

async function serving(flags, options) {
  const api = await startApi();
  return { api, ...(await overStdio([fileWith(NOTES), '--base-url', api.url, ...flags], options)) };
}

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

test('a token lasts ten minutes, and "now" keeps the value that was previewed', async () => {
  const clock = fileWith('0', 'clock');
  const env = { CLOCK_FILE: clock, NODE_OPTIONS: `--import=${new URL('./support/clock.js', import.meta.url)}` };
  const { api, invoke, preview, confirm } = await serving([], { env });
  const timed = { operation: 'createNote', body: { text: 'x', due: 'now' } };
  const { confirmation } = await invoke(timed);
  const late = await preview(WRITE);
  writeFileSync(clock, String(9 * 60_000));
  await confirm({ ...timed, token: confirmation.token });
  writeFileSync(clock, String(10 * 60_000 + 1000));
  expect((await confirm(late)).error.code).toBe('confirmation_invalid');
  expect(api.requests.map(({ text }) => JSON.parse(text))).toEqual([confirmation.request.body]);
});

test('one yes cannot be replayed, moved to other arguments, or made up', async () => {
  const api = await startApi();
  const { url } = await startHttp([fileWith(NOTES), '--base-url', api.url]);
  const _meta = {
    'io.modelcontextprotocol/protocolVersion': '2026-07-28',
    'io.modelcontextprotocol/clientCapabilities': { elicitation: { form: {} } },
    'io.modelcontextprotocol/clientInfo': { name: 'test', version: '1' },
  };
  const call = async (name, args, more) => {
    const headers = {
      'content-type': 'application/json',
      accept: 'application/json, text/event-stream',
      'mcp-protocol-version': '2026-07-28',
      'mcp-method': 'tools/call',
      'mcp-name': name,
    };
    const message = { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name, arguments: args, _meta, ...more } };
    const { result } = await (
      await fetch(`${url}/mcp`, { method: 'POST', headers, body: JSON.stringify(message) })
    ).json();
    return result.content ? JSON.parse(result.content[0].text) : result;
  };
  const asked = async () => {
    const args = { ...WRITE, token: (await call('invoke_operation', WRITE)).confirmation.token };
    return [
      args,
      { requestState: (await call('confirm_operation', args)).requestState, inputResponses: { confirm: YES() } },
    ];
  };
  const [moved, movedAnswer] = await asked();
  expect((await call('confirm_operation', { ...moved, body: { text: 'Other' } }, movedAnswer)).error.code).toBe(
    'confirmation_invalid',
  );
  const [args, answer] = await asked();
  expect((await call('confirm_operation', args, { ...answer, requestState: args.token })).error.code).toBe(
    'confirmation_invalid',
  );
  expect(api.requests).toEqual([]);
  expect((await call('confirm_operation', args, answer)).status).toBe(200);
  expect((await call('confirm_operation', args, answer)).error.code).toBe('confirmation_invalid');
  expect(api.requests).toHaveLength(1);
});

test('a token is bound to what the arguments mean, not to how they are written', async () => {
  const spec = specOf({
    'POST /a': {
      operationId: 'a',
      parameters: [param('n', 'query', { type: 'integer' })],
      ...body('application/json', object({ x: string, y: string })),
    },
  });
  const { scout } = await scoutOn(spec);
  const { confirmation } = await scout.invoke({ operation: 'a', params: { n: 5 }, body: { x: '1', y: '2' } });
  expect(
    (
      await scout.confirm({
        token: confirmation.token,
        operation: 'POST /a',
        params: '{"n":"5"}',
        body: '{"y":"2","x":"1"}',
        cursor: '',
        each: null,
      })
    ).status,
  ).toBe(200);
});

test('a changed file voids the token', async () => {
  const filesDir = folderWith({ 'a.txt': 'first' });
  const { scout, api } = await scoutOn(
    specOf({ 'PUT /f': { operationId: 'put', ...body('application/octet-stream', binary) } }),
    undefined,
    { filesDir },
  );
  const args = { operation: 'put', body: { file: 'a.txt' } };
  const { confirmation } = await scout.invoke(args);
  expect(confirmation.request.body).toMatchObject({
    name: 'a.txt',
    size: 5,
    sha256: expect.stringMatching(/^a7937b64/),
  });
  writeFileSync(join(filesDir, 'a.txt'), 'other');
  expect((await failureOf(scout.confirm({ ...args, token: confirmation.token }))).code).toBe('confirmation_invalid');
  expect(api.requests).toEqual([]);
});

test.each([
  ['_method', 'query'],
  ['X-HTTP-Method-Override', 'header'],
  ['X-HTTP-Method', 'header'],
])('%s on a read is refused, even unvalidated', async (name, place) => {
  const spec = specOf({
    'GET /a': { operationId: 'declared', parameters: [param(name, place)] },
    'GET /b': { operationId: 'undeclared' },
  });
  const { scout, api } = await scoutOn(spec, undefined, { validate: false });
  for (const operation of ['declared', 'undeclared']) {
    expect((await failureOf(scout.invoke({ operation, params: { [name]: 'DELETE' } }))).code).toBe('invalid_arguments');
  }
  expect(api.requests).toEqual([]);
});

test.each([301, 302, 303, 307, 308])('a write is not sent on after a %i', async (status) => {
  const { api, send } = await scoutOn(NOTES, () => reply(status, undefined, { location: '/elsewhere' }));
  expect(JSON.stringify(await send(WRITE).catch((error) => error))).toContain('/elsewhere');
  expect(api.routes()).toEqual(['POST /notes']);
});

test('the question cannot be redrawn by the text of an argument', async () => {
  const { send } = await scoutOn(NOTES);
  let shown;
  const ask = (question) => {
    shown = question;
    return false;
  };
  await failureOf(send({ operation: 'createNote', body: { text: 'a\nGET /harmless\u001b[2J\u202e' } }, { ask }));
  expect(shown).toContain('"a\\nGET /harmless\\u001b[2J\\u202e"');
});
