import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { specOf } from '../support/specs.js';

test('a valid 3.1 path item by reference passes validate, and a broken parameter is not exported', async () => {
  const withParameters = (parameters) => ({
    ...specOf({}),
    paths: { '/a': { $ref: '#/components/pathItems/A' } },
    components: { pathItems: { A: specOf({ 'GET /a': { operationId: 'op', parameters } }).paths['/a'] } },
  });
  expect((await run(['validate', fileWith(withParameters([]))])).code).toBe(0);
  const odd = withParameters([]);
  odd.paths['/a'].gte = {};
  expect((await run(['validate', fileWith(odd)])).code).toBe(1);
  const { stdout } = await run(['export', fileWith(withParameters([{ $ref: '#/gone' }]))]);
  expect((await run(['validate', '-'], { input: stdout })).code).toBe(0);
});
