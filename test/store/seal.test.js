import { expect, test } from 'vitest';
import { deriveName, seal, unseal } from '../../src/store/seal.js';

const KEY = '["ct","alice","ct_token"]';
const TEXT = '{"body":"Grüße to the board"}';

test('a record opens only with its own key', () => {
  expect(unseal(KEY, seal(KEY, TEXT))).toBe(TEXT);
  expect(unseal(KEY.replace('alice', 'bob'), seal(KEY, TEXT))).toBeUndefined();
});

test('neither the name nor the content shows the token or the text, and the name does not open it', () => {
  const sealed = seal(KEY, TEXT);
  expect(deriveName(KEY) + sealed.toString('latin1')).not.toMatch(/ct_token|alice|board/);
  expect(unseal(deriveName(KEY), sealed)).toBeUndefined();
});

test('a record that was changed or cut does not open', () => {
  const sealed = seal(KEY, TEXT);
  expect(unseal(KEY, sealed.subarray(0, 20))).toBeUndefined();
  sealed[sealed.length - 1] ^= 1;
  expect(unseal(KEY, sealed)).toBeUndefined();
});
