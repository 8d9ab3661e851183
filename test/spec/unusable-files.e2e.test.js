import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';

test.each([
  ['a login page', '<html><form><input type="password"></form>', /login page.*--spec-header/s],
  ['broken YAML', 'openapi: 3.0.0\ninfo:\n  title: a\n version: 1\n', /spec:4:\d+: not valid YAML/],
])('the server does not start on %s, and says why', async (_name, content, message) => {
  expect(await run(['serve', fileWith(content, 'spec')])).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});
