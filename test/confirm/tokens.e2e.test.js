import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { YES } from '../support/clients.js';
import { startHttp } from '../support/command.js';
import { fileWith, folderWith } from '../support/files.js';
import { failureOf, scoutOn } from '../support/library.js';
import { serving } from '../support/notes-server.js';
import { binary, body, NOTES, object, param, specOf, string } from '../support/specs.js';

const WRITE = { operation: 'createNote', body: { text: 'Buy milk' } };

test('a token lasts ten minutes, and "now" keeps the value that was previewed', async () => {
  const clock = fileWith('0', 'clock');
  const env = { CLOCK_FILE: clock, NODE_OPTIONS: `--import=${new URL('../support/clock.js', import.meta.url)}` };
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
