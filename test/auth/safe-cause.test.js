import { expect, test } from 'vitest';
import { toSafeCause } from '../../src/auth/safe-cause.js';
import { Secrets } from '../../src/auth/secrets.js';

const secrets = new Secrets(['my-secret-1']);

test('the copy is masked, and has no field that could hold a credential', () => {
  const cause = Object.assign(new Error('reset for my-secret-1'), { code: 'ECONNRESET', rawPacket: 'my-secret-1' });
  const copy = toSafeCause(new TypeError('failed', { cause }), secrets);

  expect(copy).toMatchObject({ name: 'TypeError', cause: { message: 'reset for ***', code: 'ECONNRESET' } });
  expect(copy.cause.stack).toContain('reset for ***');
  expect(copy.cause).not.toHaveProperty('rawPacket');
});

test('a thrown text becomes an error', () => {
  expect(toSafeCause('no my-secret-1', secrets).message).toBe('no ***');
});

test('a cycle of causes is cut', () => {
  const error = new Error('again');
  error.cause = error;
  expect(toSafeCause(error).cause.cause.cause.cause).not.toHaveProperty('cause');
});
