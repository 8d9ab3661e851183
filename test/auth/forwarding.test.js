import { expect, test } from 'vitest';
import { parseForwardRule } from '../../src/auth/forwarding.js';

test.each([
  ['X-Api-Key', { from: 'x-api-key', to: 'x-api-key' }],
  [' X-GitHub-Token : Authorization ', { from: 'x-github-token', to: 'authorization' }],
  ['Host:X-Original-Host', { from: 'host', to: 'x-original-host' }],
])('%j is read as %j', (text, expected) => {
  expect(parseForwardRule(text)).toEqual(expected);
});

test.each([
  '',
  'X-Key:',
  'a:b:c',
  'Authorization: Bearer abc',
  'Host',
  'X-Key:Content-Length',
  'Content-Type',
  'Transfer-Encoding',
  'X-Key:X-HTTP-Method-Override',
  'X-Method',
])('%j is refused', (text) => {
  expect(() => parseForwardRule(text)).toThrow('--forward-header cannot forward');
});
