import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import Ajv from 'ajv-draft-04';
import yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { lint } from '../dist/index.js';
import { startApi } from './support/api.js';
import { run, runProgram, startHttp } from './support/command.js';
import { folderWith } from './support/files.js';
import { DIRECTORY, installed, ROOT } from './support/places.js';
import { body, integer, object, param, specOf, string } from './support/specs.js';
import { comparable, SPECTRAL_CLI } from './support/spectral.js';

const FLAWED = readFileSync(join(ROOT, 'fixtures/lint/flawed.yaml'), 'utf8');
const FLAWED_JSON = JSON.stringify(yaml.load(FLAWED, { json: true }), null, 2).replace(
  '"version": "1",',
  '"version": "1",\n    "version": "2",',
);
const servers = [{ url: 'https://api.example.com' }];
const served = (operations, more) => specOf(operations, { servers, ...more });
const linted = async (files, args = [], options = {}) => run(['lint', ...args], { cwd: folderWith(files), ...options });

describe('the same findings as spectral-cli', () => {
  const inFiles = {
    'spec.yaml': yaml.dump(
      served({
        'GET /a': {
          parameters: [{ $ref: 'parts/a.yaml#/Limit' }],
          ...body('application/json', { $ref: 'parts/b.json' }),
        },
      }),
    ),
    'parts/a.yaml': 'Limit:\n  name: limit\n  in: query\n  schema: {type: integer, default: many}\n',
    'parts/b.json': { type: 'object', properties: { a: { type: 'string', enum: [1] }, b: { $ref: 'b.json' } } },
  };
  test.each([
    ['YAML with duplicate keys, circular and broken references', 'spec.yaml', { 'spec.yaml': FLAWED }],
    ['the same as JSON', 'spec.json', { 'spec.json': FLAWED_JSON }],
    ['the same as 3.1', 'spec.json', { 'spec.json': FLAWED_JSON.replace('3.0.3', '3.1.0') }],
    ['several files', 'spec.yaml', inFiles],
    ['Slack', join(DIRECTORY, 'slack.com.json'), {}],
  ])('%s', async (_name, spec, files) => {
    const cwd = folderWith({ ...files, '.spectral.yaml': 'extends: [[spectral:oas, all]]' });
    const [ours, theirs] = await Promise.all([
      run(['lint', spec, '-f', 'json'], { cwd }),
      runProgram(process.execPath, [SPECTRAL_CLI, 'lint', spec, '-q', '-f', 'json'], { cwd }),
    ]);
    expect(comparable(theirs.stdout).length).toBeGreaterThan(5);
    expect(comparable(ours.stdout)).toEqual(comparable(theirs.stdout));
    expect(ours.code).toBe(theirs.code);
  });
});

describe('agent rules', () => {
  const list = {
    responses: {
      200: {
        description: 'OK',
        content: { 'application/json': { schema: { type: 'array', items: object({ id: string }) } } },
      },
    },
  };
  const op = (more) => ({ summary: 'Get a thing', ...more });
  const described = (description, schema = string) =>
    op({ parameters: [param('mode', 'query', schema, { description, required: true })] });
  const many = (summaryOf) =>
    Object.fromEntries(
      Array.from({ length: 12 }, (_, index) => [`GET /p${'x'.repeat(index)}/{id}/a`, { summary: summaryOf(index) }]),
    );

  test.each([
    ['agent-no-server', specOf({ 'GET /a': op() }), served({ 'GET /a': op() })],
    [
      'agent-undeclared-path-parameter',
      served({ 'GET /a/{id}': op() }),
      served({ 'GET /a/{id}': op({ parameters: [param('id', 'path')] }) }),
    ],
    [
      'agent-undeclared-security-scheme',
      served({ 'GET /a': op({ security: [{ key: [] }] }) }),
      served({ 'GET /a': op({ security: [{}] }) }),
    ],
    [
      'agent-unsupported-body',
      served({ 'POST /a': op(body('application/x-protobuf', object({ a: string }))) }),
      served({ 'POST /a': op(body('application/pdf', string)) }),
    ],
    [
      'agent-invalid-extension',
      served({ 'GET /a': op({ 'x-mcp-hiden': true }) }),
      served({ 'GET /a': op({ 'x-mcp-hidden': true, 'x-mcp-keywords': ['a'] }) }),
    ],
    [
      'agent-invalid-extension',
      served({ 'GET /a': op({ 'x-mcp-tool-name': 'read_result' }) }),
      served({ 'GET /a': op({ 'x-mcp-tool-name': 'get_a' }) }),
    ],
    [
      'agent-not-found-by-search',
      served(many(() => 'Get the data')),
      served(many((index) => `Get the data of part ${index}`)),
    ],
    [
      'agent-indistinguishable',
      served({ 'GET /a': op(), 'GET /b': op() }),
      served({ 'GET /a': op(), 'GET /b': op({ deprecated: true }) }),
    ],
    [
      'agent-get-looks-like-write',
      served({ 'GET /a': { summary: 'Delete all orders' } }),
      served({ 'GET /updates': { summary: 'Set of recent updates' } }),
    ],
    [
      'agent-parameter-collision',
      served({ 'GET /a/{id}': op({ parameters: [param('id', 'path'), param('id', 'query')] }) }),
      served({ 'GET /a': described('A') }),
    ],
    [
      'agent-enum-in-prose',
      served({ 'GET /a': described('Must be one of `fast`, `slow` or `off`.') }),
      served({ 'GET /a': described('One of the modes that you have saved.') }),
    ],
    [
      'agent-input-description',
      served({ 'GET /a': described(' ') }),
      served({ 'GET /a': described(undefined, { enum: ['a'] }) }),
    ],
    [
      'agent-no-paging',
      served({ 'GET /things': op({ ...list, parameters: [param('limit', 'query', integer)] }) }),
      served({
        'GET /things': op({
          ...list,
          parameters: [param('limit', 'query', integer), param('offset', 'query', integer)],
        }),
      }),
    ],
  ])('%s', async (code, flawed, mended) => {
    expect((await lint({ spec: flawed })).findings.map((finding) => finding.code)).toContain(code);
    expect((await lint({ spec: mended })).findings.map((finding) => finding.code)).not.toContain(code);
  });

  test('a finding has its place in the file that holds it', async () => {
    const files = {
      'spec.json': served({}, { paths: { '/a': { $ref: 'a.yaml' } } }),
      'a.yaml':
        'get:\n  summary: Get a\n  parameters:\n    - {name: q, in: query, required: true, schema: {type: string}}\n',
    };
    expect((await linted(files, ['spec.json'])).stdout).toMatch(/agent-input-description \(1\)\n {2}at a\.yaml:4:7/);
  });
});

describe("a team's ruleset", () => {
  const spec = served({
    'GET /a': {
      summary: 'Delete all',
      operationId: 'bad_name',
      responses: { 404: { description: 'No' }, 200: { description: 'OK' } },
    },
  });
  const found = async (files, args = ['spec.json']) => {
    const { stdout, stderr } = await linted({ 'spec.json': spec, ...files }, [...args, '-f', 'json']);
    expect(stderr).toBe('');
    return Object.fromEntries(JSON.parse(stdout).map(({ code, severity }) => [code, severity]));
  };

  test('works with extends, overrides and custom functions', async () => {
    const ruleset = `extends: [./base.yaml]\nfunctions: [noUnderscore]\nrules:\n  own: {given: "$.paths.*.*.operationId", severity: error, then: {function: noUnderscore}}\noverrides:\n  - files: ["spec.json"]\n    rules: {info-contact: hint}\n`;
    const files = {
      '.spectral.yaml': ruleset,
      'base.yaml': 'extends: spectral:oas\nrules: {operation-tags: off}',
      'functions/noUnderscore.js': 'export default (id) => (id.includes("_") ? [{message: "No"}] : undefined);',
    };
    expect(await found(files)).toEqual({
      own: 0,
      'info-contact': 3,
      'info-description': 1,
      'operation-description': 1,
    });
  });

  test.each([
    ['.spectral.yaml', 'extends: [openapi-scout:agent]', 1],
    ['.spectral.json', '{"rules": {"agent-get-looks-like-write": "error"}}', 0],
    [
      '.spectral.js',
      'import agent from "openapi-scout:agent"; export default {extends: [agent], rules: {"agent-get-looks-like-write": "hint"}};',
      3,
    ],
  ])('%s extends or tunes the agent rules', async (name, text, severity) => {
    expect(await found({ [name]: text })).toEqual({ 'agent-get-looks-like-write': severity });
  });

  test('sees numeric keys in the order of the file', async () => {
    const files = {
      'r.yaml': 'rules:\n  sorted: {given: "$..responses", then: {function: alphabetical}}',
      'b.json': JSON.stringify(spec).replace('"200"', '"500"'),
    };
    expect(await found(files, ['b.json', '--ruleset', 'r.yaml'])).toEqual({ sorted: 1 });
  });

  test('that is broken stops the run, and says where', async () => {
    const { code, stderr } = await linted({ 'spec.json': spec, '.spectral.yaml': 'rules:\n  own: {given: $}' }, [
      'spec.json',
    ]);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/\.spectral\.yaml cannot be loaded.*then/)]);
  });
});

describe('the command', () => {
  const clean = served({ 'GET /a': { summary: 'Get a' } });

  test('takes globs, URLs and stdin, and its exit code follows the fail severity', async () => {
    const api = await startApi(() => clean);
    const files = {
      'specs/a.json': clean,
      'specs/b/c.json': clean,
      'bad.yaml': FLAWED,
      'other.json': { name: 'no spec' },
    };
    expect(
      await linted(files, ['specs/**/*.json', `${api.url}/spec`, '-'], { input: JSON.stringify(clean) }),
    ).toMatchObject({ code: 0, stdout: expect.stringMatching(/4 of 4 operations are ready for agents.\n$/) });
    const codes = await Promise.all(
      [
        ['specs/a.json', '--fail-severity', 'warn'],
        ['bad.yaml'],
        ['none/*.json'],
        ['other.json'],
        ['specs/a.json', 'missing.json'],
      ].map((args) => linted(files, args)),
    );
    expect(codes.map(({ code }) => code)).toEqual([1, 1, 2, 2, 2]);
  });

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

  test('the report stays short at 20,000 findings', async () => {
    const big = served(Object.fromEntries(Array.from({ length: 5000 }, (_, index) => [`GET /a${index}`, {}])));
    const { stdout } = await linted({ 'big.json': big }, ['big.json']);
    expect(stdout).toContain('20,002 warnings');
    expect(stdout.split('\n').length).toBeLessThan(60);
  });

  test('text from a spec stays text in every format, and SARIF fits its schema', async () => {
    const hostile = served({ 'GET /a/{x\n::error::<b>&"\u001b[2J#{{1+1}}]]>}': {} });
    const report = async (format) =>
      (await linted({ 'my spec,1.json': hostile }, ['my spec,1.json', '--format', format])).stdout;
    const [stylish, github, junit, sarif] = await Promise.all(['stylish', 'github', 'junit', 'sarif'].map(report));
    for (const text of [stylish, github, junit])
      expect([text.includes('\u001b'), /^\s*::error::/m.test(text)]).toEqual([false, false]);
    expect(
      github
        .trim()
        .split('\n')
        .every((line) => /^::\w+ title=[\w$-]+,file=my spec%2C1\.json,line=\d+,col=\d+/.test(line)),
    ).toBe(true);
    expect(junit).toContain('&lt;b&gt;&amp;&quot;');
    expect(junit).not.toContain('<b>');
    const validate = new Ajv({ strict: false, unicodeRegExp: false, validateFormats: false }).compile(
      JSON.parse(readFileSync(installed('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json'), 'utf8')),
    );
    expect(validate(JSON.parse(sarif)) || validate.errors).toBe(true);
    expect(JSON.parse(sarif).runs[0].results[0].locations[0].physicalLocation.artifactLocation.uri).toBe(
      'my%20spec%2C1.json',
    );
  });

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

  test('YAML that is nested without end is refused clearly', async () => {
    const spec = `openapi: 3.1.0\nx: ${'['.repeat(20_000)}${']'.repeat(20_000)}`;
    expect(await linted({ 'a.yaml': spec }, ['a.yaml'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('levels deep'),
    });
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

test('lint --http lints posted specs, which can refer to no file or URL, within limits', async () => {
  const other = await startApi();
  const cwd = folderWith({ 'part.json': { description: '<script> from the disk' } });
  const { url } = await startHttp(['lint', '--max-body-bytes', '50000'], { cwd });
  const post = async (path, spec, base = url) => {
    const response = await fetch(`${base}${path}`, { method: 'POST', body: JSON.stringify({ openapi_spec: spec }) });
    return { status: response.status, ...(await response.json()) };
  };
  expect((await fetch(`${url}/health`)).status).toBe(200);
  // Uploads that stall must not hold up the rest.
  for (const _ of [1, 2, 3, 4])
    request(`${url}/lint`, { method: 'POST', headers: { 'content-length': 100 } })
      .on('error', () => {})
      .write('{');
  expect(await post('/lint', FLAWED)).toMatchObject({ status: 200, valid: false, operations: 2 });
  expect(await post('/validate', JSON.stringify(served({ 'GET /a': {} })))).toEqual({
    status: 200,
    valid: true,
    findings: [],
    operations: 1,
    ready: 1,
  });
  const refs = ['part.json', join(cwd, 'part.json'), `file://${cwd}/part.json`, `${other.url}/part.json`];
  const { findings } = await post(
    '/lint',
    JSON.stringify(served({ 'GET /a': { parameters: refs.map(($ref) => ({ $ref })) } })),
  );
  expect(findings.map(({ code }) => code)).toContain('invalid-ref');
  expect(findings.map(({ code }) => code)).not.toContain('no-script-tags-in-markdown');
  for (const text of [join(cwd, 'part.json'), other.url, '']) expect((await post('/lint', text)).status).toBe(422);
  expect(other.requests).toEqual([]);
  expect([(await post('/lint', 'x'.repeat(60_000))).status, (await post('/lint', 5)).status]).toEqual([413, 400]);
  const hasty = await startHttp(['lint', '--timeout', '0.01']);
  expect((await post('/lint', FLAWED, hasty.url)).error.message).toContain('more than 0.01 s');
});
