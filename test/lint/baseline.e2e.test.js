import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../support/command.js';
import { folderWith } from '../support/files.js';
import { linted, served } from '../support/lint.js';
import { ROOT } from '../support/places.js';
import { integer, param } from '../support/specs.js';

describe('the command', () => {
  test('a baseline holds old findings back, however their lines and lists move', async () => {
    const bad = param('old', 'query', { ...integer, default: 'x' });
    const cwd = folderWith({ 'spec.json': served({ 'GET /a': { parameters: [bad] } }) });
    const check = (...flags) => run(['lint', 'spec.json', '--baseline', 'baseline.json', ...flags], { cwd });
    const change = (parameters) =>
      writeFileSync(join(cwd, 'spec.json'), `\n\n${JSON.stringify(served({ 'GET /a': { parameters } }), null, 8)}`);
    expect((await check()).code).toBe(2);
    expect((await check('--update-baseline')).code).toBe(0);
    change([param('fine', 'query'), bad]);
    expect(await check()).toMatchObject({ code: 0, stdout: expect.stringContaining('No new findings') });
    change([{ ...bad, name: 'new' }, bad]);
    const { code, stdout } = await check('-f', 'json');
    expect([code, JSON.parse(stdout).map(({ path }) => path[4])]).toEqual([1, ['0']]);
    expect(
      (await run(['lint', 'spec.json', '--baseline', 'spec.json', '--update-baseline'], { cwd })).stderr,
    ).toContain('not a baseline');
  });

  test('a baseline of format 1 is read', async () => {
    const baseline = readFileSync(join(ROOT, 'fixtures/stored/baseline-1.json'), 'utf8');
    expect(
      (
        await linted({ 'spec.json': served({ 'GET /a/{id}': {} }), 'baseline.json': baseline }, [
          'spec.json',
          '--baseline',
          'baseline.json',
        ])
      ).code,
    ).toBe(0);
  });
});
