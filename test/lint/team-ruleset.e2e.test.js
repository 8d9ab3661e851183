import { describe, expect, test } from 'vitest';
import { linted, served } from '../support/lint.js';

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
