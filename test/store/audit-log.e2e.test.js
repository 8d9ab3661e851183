import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { overStdio, YES } from '../support/clients.js';
import { fileWith, folderWith } from '../support/files.js';
import { NOTES, param, specOf, string } from '../support/specs.js';

const READ = { operation: 'listNotes' };
const WRITE = { operation: 'createNote', body: { text: 'a' } };

test('the audit log has a call that met the rate limit, and no secret of an argument or a base URL', async () => {
  const api = await startApi();
  const parameters = [
    param('pin', 'query', { ...string, format: 'password' }),
    param('access_token', 'query'),
    param('author', 'query'),
  ];
  const spec = specOf({ 'GET /a': { operationId: 'op', parameters } });
  const config = { spec: 'spec.json', baseUrl: `${api.url}?k=\${MINE}`, auditLog: 'audit.jsonl', rateLimit: 1 };
  const folder = folderWith({ 'spec.json': spec, 'c.json': config });
  const { invoke } = await overStdio(['--config', join(folder, 'c.json')], { env: { MINE: 'abcd-12345' } });
  for (const _ of [1, 2]) await invoke({ operation: 'op', params: { pin: '1', access_token: '2', author: 'ada' } });
  expect(
    readFileSync(join(folder, 'audit.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { event: 'read', url: `${api.url}/a?k=***&pin=***&access_token=***&author=ada` },
    { event: 'refused', operation: 'op', error: 'rate_limited' },
  ]);
});

test('the audit log has each call, and a write is in it before it is sent, or is not sent', async () => {
  const log = join(folderWith(), 'audit.jsonl');
  const lines = () =>
    readFileSync(log, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const api = await startApi(() => ({ last: lines().at(-1).event }));
  const scout = await overStdio([fileWith(NOTES), '--base-url', api.url, '--audit-log', log], { answer: YES });
  expect((await scout.write(WRITE)).data.last).toBe('sending');
  await scout.invoke(READ);
  await scout.confirm({ ...WRITE, token: 'invented' });
  const write = { version: 1, caller: 'stdio', operation: 'createNote', method: 'POST', url: `${api.url}/notes` };
  expect(lines()).toMatchObject([
    { ...write, event: 'preview' },
    { ...write, event: 'sending', confirmed: 'human' },
    {
      ...write,
      event: 'write',
      confirmed: 'human',
      status: 200,
      duration_ms: expect.any(Number),
      call: lines()[1].call,
    },
    { event: 'read', operation: 'listNotes', status: 200 },
    { event: 'refused', error: 'confirmation_invalid' },
  ]);
  rmSync(log);
  mkdirSync(log);
  expect((await scout.write(WRITE)).error.code).toBe('not_sent');
  expect(api.requests).toHaveLength(2);
});
