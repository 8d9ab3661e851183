import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest';
import { addSettingFlags } from '../../../src/cli/settings/flags.js';
import { resolveSettings } from '../../../src/cli/settings/resolve.js';
import { ALL_SECTIONS } from '../../../src/cli/settings/table.js';

const folder = mkdtempSync(join(tmpdir(), 'scout-settings-'));
afterAll(() => rmSync(folder, { recursive: true }));

beforeEach(() => {
  for (const name of Object.keys(process.env)) {
    if (name.startsWith('OPENAPI_SCOUT_')) vi.stubEnv(name, undefined);
  }
});
afterEach(() => vi.unstubAllEnvs());

function writeFile(name, text) {
  const path = join(folder, name);
  writeFileSync(path, text);
  return path;
}

function resolveWith(args, variables = {}) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);

  const command = new Command().exitOverride();
  addSettingFlags(command, ALL_SECTIONS);
  return resolveSettings(command.parse(args, { from: 'user' }));
}

test.each([
  [[], {}, {}],
  [['--tag', 'a,b', '--tag', 'c'], { OPENAPI_SCOUT_TAG: 'd' }, { tags: ['a', 'b', 'c'] }],
  [['--read-only'], { OPENAPI_SCOUT_READ_ONLY: 'false' }, { readOnly: true }],
  [['--no-validate'], {}, { validate: false }],
  [[], { OPENAPI_SCOUT_NO_VALIDATE: '1' }, { validate: false }],
  [[], { OPENAPI_SCOUT_NO_VALIDATE: '0' }, { validate: true }],
  [[], { OPENAPI_SCOUT_TOKEN: '' }, {}],
  [[], { OPENAPI_SCOUT_AUTH_MY_KEY: 'a', OPENAPI_SCOUT_AUTH_EMPTY: '' }, { auth: { MY_KEY: 'a' } }],
  [[], { OPENAPI_SCOUT_HEADER: 'A: 1, 2\r\nB: 3\n' }, { headers: { A: '1, 2', B: '3' } }],
])('the flags %j and the variables %j give %j', async (args, variables, expected) => {
  expect((await resolveWith(args, variables)).settings).toEqual(expected);
});

test('a flag wins over the environment, that over --env-file, and that over the config', async () => {
  const config = writeFile('order.yaml', 'token: config\napiKey: config\nbasic: config\nscope: config');
  const envFile = writeFile('order.env', 'OPENAPI_SCOUT_API_KEY=file\nOPENAPI_SCOUT_BASIC=file');
  const variables = { OPENAPI_SCOUT_BASIC: 'environment', OPENAPI_SCOUT_SCOPE: 'environment' };

  const { settings, files } = await resolveWith(['--config', config, '--env-file', envFile, '--scope=flag'], variables);
  expect(settings).toEqual({ token: 'config', apiKey: 'file', basic: 'environment', scope: 'flag' });
  expect(files).toEqual([envFile, config]);
});

test('headers from all sources are merged by name', async () => {
  const config = writeFile('headers.yaml', 'headers: {A: config, B: config, C: config}');
  const variables = { OPENAPI_SCOUT_CONFIG: config, OPENAPI_SCOUT_HEADER: 'B: variable\nC: variable' };

  const { settings } = await resolveWith(['--header', 'C: flag'], variables);
  expect(settings.headers).toEqual({ A: 'config', B: 'variable', C: 'flag' });
});

test('@file stands for the lines of the file, without comments', async () => {
  const list = writeFile('operations.txt', '# Reads\r\ngetPet # by id\r\n\r\nPOST /#Action=List\r\n');

  const { settings, files } = await resolveWith(['--operation', `@${list}`, '--operation', 'addPet']);
  expect(settings.operations).toEqual(['getPet', 'POST /#Action=List', 'addPet']);
  expect(files).toEqual([list]);
});

test('a file that lists no operation does not turn the filter off', async () => {
  const list = writeFile('empty.txt', '# Nothing yet\n');
  expect((await resolveWith(['--operation', `@${list}`])).settings.operations).toEqual([`@${list}`]);
});
