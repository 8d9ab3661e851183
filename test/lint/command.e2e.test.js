import { describe, expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { FLAWED, linted, served } from '../support/lint.js';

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

  test('YAML that is nested without end is refused clearly', async () => {
    const spec = `openapi: 3.1.0\nx: ${'['.repeat(20_000)}${']'.repeat(20_000)}`;
    expect(await linted({ 'a.yaml': spec }, ['a.yaml'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('levels deep'),
    });
  });
});
