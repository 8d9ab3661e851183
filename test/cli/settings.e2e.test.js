import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import * as yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { run } from '../support/command.js';
import { fileWith, folderWith } from '../support/files.js';
import { ROOT } from '../support/places.js';
import { NOTES } from '../support/specs.js';

describe('settings', () => {
  const urlWith = async (args, options) =>
    JSON.parse((await run(['call', 'listNotes', '--dry-run', '--json', ...args], options)).stdout).request.url;

  test('a flag wins over a variable, and a variable over the config, whose paths count from its folder', async () => {
    const config = [
      '--config',
      join(
        folderWith({
          'c/config': Buffer.from('\ufeffspec: ../spec.json\r\nbaseUrl: https://config.example.com\r\n', 'utf16le'),
          'spec.json': NOTES,
        }),
        'c/config',
      ),
    ];
    const env = { OPENAPI_SCOUT_BASE_URL: 'https://variable.example.com' };
    const urls = await Promise.all([
      urlWith(config),
      urlWith(config, { env }),
      urlWith([...config, '--base-url', 'https://flag.example.com'], { env }),
    ]);
    expect(urls).toEqual(['config', 'variable', 'flag'].map((name) => `https://${name}.example.com/notes`));
  });

  test.each([
    ['readonly: true', 'Did you mean readOnly'],
    ['exclude-tag: [admin]', 'Did you mean excludeTags'],
    ['apis: {a: {spec: a, tokn: t}}', 'Did you mean token'],
    ['timeout: soon', 'must be a number'],
    ['version: 2', 'upgrade'],
    ['readOnly: true\nreadOnly: false', 'duplicated'],
    [`token: \${NOT_SET}`, 'NOT_SET'],
  ])('%j is explained', async (text, message) => {
    expect(await run(['list', fileWith(NOTES), '--config', fileWith(text, 'config.yaml')])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  });

  test('a config of format 1 opens, and fits the published schema', async () => {
    const text = readFileSync(join(ROOT, 'fixtures/stored/config-1.yaml'), 'utf8');
    const validate = new Ajv({ allowUnionTypes: true }).compile(
      JSON.parse(readFileSync(join(ROOT, 'config.schema.json'), 'utf8')),
    );
    expect([validate(yaml.load(text)), validate({ readonly: true })]).toEqual([true, false]);
    const folder = folderWith({ 'config.yaml': text, 'notes.json': NOTES });
    const { stdout } = await run(['list', '--json', '--config', join(folder, 'config.yaml')], {
      env: { NOTES_TOKEN: 'token' },
    });
    expect(JSON.parse(stdout).groups).toEqual([
      { name: 'notes', count: 4 },
      { name: 'archive', count: 3 },
    ]);
  });
});

test('a dry run can come from --env-file, and a misspelt variable is told', async () => {
  const api = await startApi();
  const variables = fileWith('OPENAPI_SCOUT_DRY_RUN=1\nOPENAPI_SCOUT_JSON=false\nOPENAPI_SCOUT_READONLY=1\n', 'vars');
  const args = ['call', fileWith(NOTES), 'createNote', 'text=a', '--base-url', api.url, '--yes'];
  const { stdout, stderr } = await run([...args, '--env-file', variables]);
  expect([stdout, stderr, api.requests]).toEqual([
    expect.stringMatching(/^curl/),
    expect.stringContaining('Did you mean OPENAPI_SCOUT_READ_ONLY?'),
    [],
  ]);
});

test.each([
  [
    'yaml',
    'apiKey: 12345678901234567890123\nheaders: {A: 2.10, B: 00123, C: True}\ntimeout: 5e1',
    ['2.10', '00123', 'True'],
  ],
  ['json', '{"apiKey": 12345678901234567890123, "headers": {"A": 2.10, "B": 1e3, "C": true}}', ['2.10', '1e3', 'true']],
])('unquoted values of a %s config are sent as they were typed', async (kind, text, values) => {
  const api = await startApi();
  const components = { securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'Key' } } };
  const spec = fileWith({ ...NOTES, components });
  await run(['call', spec, 'listNotes', '--base-url', api.url, '--config', fileWith(text, `c.${kind}`)]);
  const { key, a, b, c } = api.requests[0].headers;
  expect([key, a, b, c]).toEqual(['12345678901234567890123', ...values]);
});
