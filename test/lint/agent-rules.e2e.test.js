import { describe, expect, test } from 'vitest';
import { lint } from '../../dist/index.js';
import { linted, served } from '../support/lint.js';
import { body, integer, object, param, specOf, string } from '../support/specs.js';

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
