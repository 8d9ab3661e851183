import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../support/command.js';
import { folderWith } from '../support/files.js';
import { served } from '../support/lint.js';
import { body, specOf, string } from '../support/specs.js';

test("validate reads each API of a config by that API's settings", async () => {
  const spec = specOf(
    { 'POST /a': { operationId: 'a', ...body('application/json', { $ref: '../shared/a.json' }) } },
    { servers: [{ url: 'https://example.com' }] },
  );
  const config = { apis: { a: { spec: 'api/spec.json', allowRefs: ['shared'] } } };
  const folder = folderWith({ 'c.json': config, 'api/spec.json': spec, 'shared/a.json': string });
  expect((await run(['validate', '--config', join(folder, 'c.json')])).code).toBe(0);
});

describe('the command', () => {
  const clean = served({ 'GET /a': { summary: 'Get a' } });

  test('validate reports only what is invalid or cannot be served', async () => {
    const cwd = folderWith({
      'a.json': clean,
      'b.json': served({ 'GET /a/{id}': { parameters: [{ in: 'nowhere' }] } }),
    });
    expect(await run(['validate', 'a.json'], { cwd })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('No findings'),
    });
    const { code, stdout } = await run(['validate', 'b.json', '-f', 'json'], { cwd });
    expect([code, new Set(JSON.parse(stdout).map((finding) => finding.code))]).toEqual([
      1,
      new Set(['oas3-schema', 'agent-undeclared-path-parameter']),
    ]);
  });
});
