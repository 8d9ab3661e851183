import { afterEach, expect, test, vi } from 'vitest';
import { ScoutError } from '../../src/base/errors.js';
import { getExitCode, printFailure } from '../../src/cli/failure.js';

afterEach(() => vi.restoreAllMocks());

test.each([
  ['upstream_error', 1],
  ['invalid_arguments', 1],
  ['declined', 1],
  ['invalid_spec', 2],
  ['invalid_settings', 2],
  ['confirmation_unavailable', 2],
])('the error %s exits with %i', (code, expected) => {
  expect(getExitCode(new ScoutError(code, 'Failed.'))).toBe(expected);
});

test('a bug exits with 2', () => {
  expect(getExitCode(new TypeError('Failed.'))).toBe(2);
});

test.each([
  [{}, 'openapi-scout: Failed.\n'],
  [{ hint: 'Try again.' }, 'openapi-scout: Failed.\nTry again.\n'],
  [{ details: { status: 404, body: { id: 1 } } }, 'openapi-scout: Failed.\n{\n  "id": 1\n}\n'],
  [{ details: { steps: ['create'], body: 'Gone' } }, 'openapi-scout: Failed.\n[\n  "create"\n]\n'],
  [{ code: 'declined', hint: 'Try again.' }, 'Nothing was sent.\n'],
])('a failure with %j is printed', (fields, expected) => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  printFailure({ code: 'upstream_error', message: 'Failed.', ...fields });
  expect(write.mock.calls).toEqual([[expected]]);
});
