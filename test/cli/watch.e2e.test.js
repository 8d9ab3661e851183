import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { startApi } from '../support/api.js';
import { overStdio } from '../support/clients.js';
import { fileWith, folderWith } from '../support/files.js';
import { NOTES, specOf } from '../support/specs.js';

test.each(['SDK 1', 'SDK 2, 2026'])(
  '--watch reloads for %s, voids tokens, and keeps the last good version',
  async (kind) => {
    const [api, spec] = [await startApi(), fileWith(NOTES)];
    let changes = 0;
    const options = { listChanged: { tools: { onChanged: () => changes++ } } };
    const { call, preview, confirm, log } = await overStdio([spec, '--base-url', api.url, '--watch'], {
      client: kind,
      options,
    });
    const previewed = await preview({ operation: 'deleteNote', params: { id: '1' } });
    writeFileSync(
      spec,
      JSON.stringify({
        ...NOTES,
        paths: { ...NOTES.paths, ...specOf({ 'GET /new': { operationId: 'fresh' } }).paths },
      }),
    );
    await vi.waitFor(() => expect(changes).toBeGreaterThan(0), 20_000);
    expect((await confirm(previewed)).error.code).toBe('confirmation_invalid');
    writeFileSync(spec, '{"openapi": ');
    await vi.waitFor(() => expect(log()).toContain('last good version stays'), 20_000);
    expect((await call('get_operation_schema', { operation: 'fresh' })).id).toBe('fresh');
    expect(api.requests).toEqual([]);
  },
);

test('--watch voids tokens when a header changes, and keeps a spec whose other file breaks', async () => {
  const api = await startApi();
  const configWith = (tenant) => `spec: spec.json\nbaseUrl: ${api.url}\nheaders: {X-Tenant: ${tenant}}\n`;
  const spec = { ...NOTES, paths: { '/notes': { $ref: 'notes.json' }, '/admin/keys': NOTES.paths['/admin/keys'] } };
  const folder = folderWith({ 'c.yaml': configWith('one'), 'spec.json': spec, 'notes.json': NOTES.paths['/notes'] });
  const { call, preview, confirm, log } = await overStdio(['--config', join(folder, 'c.yaml'), '--watch']);
  const edit = (name, text, said) => {
    writeFileSync(join(folder, name), text);
    return vi.waitFor(() => expect(log()).toMatch(said), 20_000);
  };
  const previewed = await preview({ operation: 'createNote', body: { text: 'a' } });
  await edit(
    'c.yaml',
    `${configWith('two')}serverKeys: [another-key]`,
    /serverKeys takes effect only after a restart.*Reloaded/s,
  );
  expect([(await confirm(previewed)).error.code, api.requests]).toEqual(['confirmation_invalid', []]);
  await edit('notes.json', '{"get": ', /stays, since .*notes.json cannot be loaded/);
  await edit('spec.json', JSON.stringify({ ...NOTES, paths: undefined }), /has no operations/);
  expect((await call('get_operation_schema', { operation: 'createNote' })).id).toBe('createNote');
});

test('--watch applies readOnly though a write is pinned', async () => {
  const config = 'spec: spec.json\npins: [deleteNote]\n';
  const folder = folderWith({ 'c.yaml': config, 'spec.json': NOTES });
  const { call, log } = await overStdio(['--config', join(folder, 'c.yaml'), '--watch']);
  expect((await call('get_operation_schema', { operation: 'createNote' })).id).toBe('createNote');
  writeFileSync(join(folder, 'c.yaml'), `${config}readOnly: true`);
  await vi.waitFor(() => expect(log()).toMatch(/deleteNote is left out.*Reloaded/s), 20_000);
  expect((await call('get_operation_schema', { operation: 'createNote' })).error.code).toBe('unknown_operation');
});
