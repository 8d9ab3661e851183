import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { reply, startApi } from '../support/api.js';
import { overStdio } from '../support/clients.js';
import { fileWith, folderWith } from '../support/files.js';
import { answered, READ, typed } from '../support/replies.js';
import { NOTES } from '../support/specs.js';

describe('files', () => {
  const bytes = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 1, 2, 255]);

  test('an image comes back as an image, and behind a handle', async () => {
    const api = await startApi(() => typed('image/png', bytes));
    const { raw, call } = await overStdio([fileWith(NOTES), '--base-url', api.url]);
    const { content } = await raw('invoke_operation', READ);
    expect(content[1]).toEqual({ type: 'image', mimeType: 'image/png', data: bytes.toString('base64') });
    expect(await call('read_result', { result: JSON.parse(content[0].text).truncated.result })).toEqual({
      data: bytes.toString('base64'),
    });
  });

  test.each([
    ['image/jpeg', bytes, ['image/png']],
    ['application/octet-stream', bytes, ['image/png']],
    ['image/png', Buffer.from('<html>Log in</html>'), []],
  ])('an image is known by its bytes, not by the label %s', async (label, content, types) => {
    const api = await startApi(() => typed(label, content));
    const { raw } = await overStdio([fileWith(NOTES), '--base-url', api.url]);
    expect((await raw('invoke_operation', READ)).content.slice(1).map(({ mimeType }) => mimeType)).toEqual(types);
  });

  test('a text attachment is both shown and saved', async () => {
    const filesDir = folderWith();
    const csv = Buffer.from('***\ncafé\n', 'latin1');
    const answer = reply(200, csv, { 'content-type': 'text/csv', 'content-disposition': 'attachment; filename=a.csv' });
    expect(await answered(answer, {}, { filesDir })).toEqual({
      status: 200,
      data: '***\ncafé\n',
      note: 'Saved as a.csv.',
    });
    expect(readFileSync(join(filesDir, 'a.csv'))).toEqual(csv);
  });

  test('a download stays inside the folder, and never replaces a file', async () => {
    const filesDir = folderWith({ 'report.pdf': 'mine' });
    const answer = reply(200, bytes, {
      'content-type': 'application/pdf',
      'content-disposition': 'attachment; filename="../../report.pdf"',
    });
    expect((await answered(answer, {}, { filesDir })).data).toEqual({
      type: 'application/pdf',
      size: 8,
      file: 'report-1.pdf',
    });
    expect(readdirSync(filesDir).map((name) => readFileSync(join(filesDir, name)))).toEqual([
      bytes,
      Buffer.from('mine'),
    ]);
  });
});

test('a download keeps a name that was sent as raw UTF-8', async () => {
  const disposition = Buffer.from('attachment; filename="日本.pdf"').toString('latin1');
  const answer = reply(200, '%PDF', { 'content-type': 'application/pdf', 'content-disposition': disposition });
  expect((await answered(answer, {}, { filesDir: folderWith() })).data.file).toBe('日本.pdf');
});
