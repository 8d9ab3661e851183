import { expect, test } from 'vitest';
import { checkIsPage } from '../../src/paging/check-page.js';

const check = (data, status) => () => checkIsPage({ kind: 'json', data }, status, ['data']);

test.each([
  [{ data: [], errors: ['busy'] }, 200],
  [{ error: { code: 1 } }, 200],
  [{ success: false }, 200],
  [{ status: 'FAILED' }, 200],
  [{ message: 'Slow down' }, 200],
  [{}, 202],
])('%j with the status %i is a failure', (data, status) => {
  expect(check(data, status)).toThrow('It has no items, but: {');
});

test.each([{ data: [1], errors: ['partial'] }, { data: [], errors: [], error: null }, { data: [], message: 'OK' }, {}])(
  '%j is a page',
  (data) => {
    expect(check(data, 200)).not.toThrow();
  },
);

test.each([
  ['empty', 'It is empty (200).'],
  ['text', 'It is not JSON (200).'],
])('a body of the kind %s is a failure', (kind, message) => {
  expect(() => checkIsPage({ kind }, 200, undefined)).toThrow(message);
});
