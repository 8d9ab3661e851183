import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../support/command.js';
import { folderWith } from '../support/files.js';
import { served } from '../support/lint.js';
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

  test('a baseline is blind to the order of paths, but not to another name at one place', async () => {
    const twin = { operationId: 'same', summary: 'List things' };
    const declaring = (name) => ({ 'GET /c/{x}/{y}': { parameters: [param(name, 'path')] } });
    const cwd = folderWith();
    const check = (operations, ...flags) => {
      writeFileSync(join(cwd, 'spec.json'), JSON.stringify(served(operations)));
      return run(['lint', 'spec.json', '--baseline', 'b.json', '--fail-severity', 'hint', ...flags], { cwd });
    };
    await check({ 'GET /a': twin, 'GET /b': twin, ...declaring('y') }, '--update-baseline');
    expect((await check({ ...declaring('y'), 'GET /b': twin, 'GET /a': twin })).code).toBe(0);
    expect((await check({ 'GET /a': twin, 'GET /b': twin, ...declaring('x') })).stdout).toContain('path-params');
  });

  test('updating a baseline forgets what was mended in a referenced file', async () => {
    const cwd = folderWith({ 'spec.json': served({ 'GET /a': { parameters: [{ $ref: 'part.json' }] } }) });
    const check = (value, ...flags) => {
      writeFileSync(join(cwd, 'part.json'), JSON.stringify(param('n', 'query', { ...integer, default: value })));
      return run(['lint', 'spec.json', '--baseline', 'b.json', ...flags], { cwd });
    };
    await check('wrong', '--update-baseline');
    await check(1, '--update-baseline');
    expect((await check('wrong')).code).toBe(1);
  });
});
