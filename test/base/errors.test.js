import { expect, test } from 'vitest';
import { describeFileError, ScoutError, toFailure } from '../../src/base/errors.js';

test('a failure has only the members that were given', () => {
  expect(toFailure(new ScoutError('timeout', 'Too slow.'))).toStrictEqual({ code: 'timeout', message: 'Too slow.' });
  expect(toFailure(new ScoutError('timeout', 'Too slow.', 'Try again.', { seconds: 5 }))).toStrictEqual({
    code: 'timeout',
    message: 'Too slow.',
    hint: 'Try again.',
    details: { seconds: 5 },
  });
});

test('a cause is kept on the error but is in no result', () => {
  const cause = new Error('secret');
  const error = new ScoutError('unreachable', 'No answer.').withCause(cause);

  expect(error.cause).toBe(cause);
  expect(Object.keys(error)).not.toContain('cause');
  expect(JSON.stringify(error)).toBe('{"code":"unreachable","message":"No answer."}');
});

test.each([new TypeError('broken'), 'broken'])('anything else is an internal error: %s', (thrown) => {
  expect(toFailure(thrown)).toMatchObject({ code: 'internal_error', message: 'broken' });
});

test.each([
  ['ENOENT', 'there is no such file'],
  ['ENOTDIR', 'there is no such file'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission is denied'],
  ['EMFILE', 'the original message'],
])('describes the file error %s', (code, expected) => {
  expect(describeFileError(Object.assign(new Error('the original message'), { code }))).toBe(expected);
});
