import { expect, test } from 'vitest';
import { parseListenAddress } from '../../src/http/listen.js';

test.each([
  ['3000', '127.0.0.1', 3000],
  [':3000', '127.0.0.1', 3000],
  [' 0 ', '127.0.0.1', 0],
  ['0.0.0.0:65535', '0.0.0.0', 65535],
  ['scout-1.internal:80', 'scout-1.internal', 80],
  ['[::1]:3000', '::1', 3000],
])('%j is host %s and port %i', (text, host, port) => {
  expect(parseListenAddress(text)).toEqual({ host, port });
});

test.each(['', 'localhost', 'localhost:', '65536', '-1', '::1:3000', 'http://localhost:3000'])(
  '%j is not an address',
  (text) => {
    expect(() => parseListenAddress(text)).toThrow(`--http cannot be "${text}".`);
  },
);
