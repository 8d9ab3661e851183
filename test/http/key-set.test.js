import { expect, test } from 'vitest';
import { createKeySet } from '../../src/http/key-set.js';
import { startApi } from '../support/api.js';

// Keys are fetched only when a token is checked, so nothing is sent to these addresses.
test("keys that the issuer's metadata puts on plain http are refused", async () => {
  const issuer = await startApi(() => ({ jwks_uri: 'http://keys.invalid/jwks' }));
  await expect(createKeySet(issuer.url)).rejects.toThrow('http://keys.invalid, which is plain http');
});

test.each(['https://keys.invalid/jwks', 'http://127.0.0.1:1/jwks'])('keys at %s are accepted', async (url) => {
  const issuer = await startApi(() => ({ jwks_uri: url }));
  expect(await createKeySet(issuer.url)).toBeTypeOf('function');
});
