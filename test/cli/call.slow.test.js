import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { requireProgram, run, runProgram } from '../support/command.js';
import { fileWith, folderWith } from '../support/files.js';
import { CLI } from '../support/places.js';
import { binary, body, NOTES, object, param, specOf, string } from '../support/specs.js';

describe('call', () => {
  test.runIf(process.platform === 'linux').each([
    ['y', 0, 1],
    ['n', 1, 0],
  ])('asks at a terminal, and %s decides', async (answer, code, count) => {
    requireProgram('script');
    const api = await startApi();
    const line = [process.execPath, CLI, 'call', fileWith(NOTES), 'deleteNote', 'id=1', '--base-url', api.url]
      .map((word) => `'${word}'`)
      .join(' ');
    const result = await runProgram('script', ['-qec', line, '/dev/null'], { input: `${answer}\n` });
    expect([result.code, api.requests.length, result.stdout]).toEqual([
      code,
      count,
      expect.stringContaining('Send? [y/N]'),
    ]);
  });

  test.each([
    ['application/json', object({ text: string }), 'text=it\'s $(touch hacked) `touch hacked` "é"'],
    ['multipart/form-data', object({ file: binary }), 'file=@data.bin'],
  ])('--dry-run prints a curl command that sends the same %s', async (type, schema, field) => {
    requireProgram('curl');
    const [api, cwd] = [await startApi(), folderWith({ 'data.bin': Buffer.from([0, 255, 39]) })];
    const spec = specOf({
      'POST /a/{id}': { operationId: 'a', parameters: [param("X-It's", 'header')], ...body(type, schema) },
    });
    const args = [
      'call',
      fileWith(spec),
      'a',
      "id='; touch hacked; '",
      "X-It's=$(touch hacked)",
      field,
      '--base-url',
      api.url,
    ];
    const { stdout } = await run([...args, '--dry-run'], { cwd });
    expect(api.requests).toEqual([]);
    await runProgram('sh', ['-c', stdout], { cwd });
    await run([...args, '--yes'], { cwd });
    const [byCurl, byUs] = api.requests.map(({ url, bytes, headers }) => [
      url,
      bytes,
      headers['content-type'],
      headers["x-it's"],
    ]);
    expect(byCurl).toEqual(byUs);
    expect([byCurl.length, existsSync(join(cwd, 'hacked'))]).toEqual([4, false]);
  });
});
