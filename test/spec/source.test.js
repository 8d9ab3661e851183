import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { getFileIdentity, readSource, toSource } from '../../src/spec/source.js';

const folder = mkdtempSync(join(tmpdir(), 'source-'));
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  ['a: 1\n', 'a: 1\n'],
  [' {"a": 1}', ' {"a": 1}'],
  [{ a: 1 }, '{"a":1}'],
  [new Uint8Array([0x61]), 'a'],
])('%j is a document in memory', (input, text) => {
  expect(toSource(input)).toEqual({ name: 'the spec', bytes: Buffer.from(text) });
});

test('other text is a path', () => {
  expect(toSource('specs/a.yaml')).toEqual({ name: 'specs/a.yaml', location: pathToFileURL('specs/a.yaml') });
});

test('the name of a URL has no password or query', () => {
  const url = 'https://me:secret@example.com/a.json?key=secret';
  expect(toSource(url)).toEqual({ name: 'https://example.com/a.json', location: new URL(url) });
});

const circular = {};
circular.self = circular;

test.each([
  [' ', 'Nothing was given as the overlay.'],
  [undefined, 'Nothing was given as the overlay.'],
  ['https://', 'https:// is not a valid URL.'],
  [circular, 'the overlay contains itself'],
])('refuses %o', (input, message) => {
  expect(() => toSource(input, 'the overlay')).toThrow(message);
});

test('a missing file is reported with its cause', async () => {
  await expect(readSource(toSource(join(folder, 'missing.yaml')))).rejects.toMatchObject({
    code: 'invalid_spec',
    message: expect.stringContaining('there is no such file'),
    cause: { code: 'ENOENT' },
  });
});

test('a file is identified by its size and its SHA-256 hash', () => {
  // One million times "a" is a test vector of FIPS 180-2.
  writeFileSync(join(folder, 'a.txt'), 'a'.repeat(1_000_000));
  const identity = getFileIdentity(toSource(join(folder, 'a.txt')));

  expect(identity.size).toBe(1_000_000);
  expect(identity.hash()).toBe('cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0');
  expect(getFileIdentity(toSource(folder))).toBeUndefined();
});
