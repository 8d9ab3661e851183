import { appendFileSync, mkdtempSync, readdirSync, rmSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { DiskCache } from '../../src/base/disk-cache.js';

const BYTES = Buffer.from([0, 10, 255]);
let folder;
let cache;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'disk-cache-'));
  cache = new DiskCache(folder);
});
afterEach(() => rmSync(folder, { recursive: true }));

test('reads back the metadata and the bytes', async () => {
  await cache.write('key', { title: 'Café\n😀' }, BYTES);
  expect(Object.values(await cache.read('key'))).toEqual([{ title: 'Café\n😀' }, BYTES]);
  expect(await cache.read('other key')).toBeUndefined();
});

test('an entry is only in its own bucket', async () => {
  await cache.write('key', {}, BYTES, 12);
  expect(cache.hasBucket(12)).toBe(true);
  expect(cache.hasBucket(1)).toBe(false);
  expect(await cache.read('key', 1)).toBeUndefined();
});

test('a damaged file is a miss', async () => {
  await cache.write('key', {}, BYTES);
  appendFileSync(join(folder, readdirSync(folder)[0]), 'x');
  expect(await cache.read('key')).toBeUndefined();
});

test('a folder that cannot be created is a miss', async () => {
  writeFileSync(join(folder, 'file'), '');
  const unusable = new DiskCache(join(folder, 'file', 'cache'));

  await unusable.write('key', {}, BYTES);
  expect(await unusable.read('key')).toBeUndefined();
  expect(unusable.hasBucket(0)).toBe(false);
});

test('over 512 MB, it removes its own oldest file and no other', async () => {
  for (const name of [`0-${'a'.repeat(64)}.scout`, 'notes.txt']) {
    const path = join(folder, name);
    writeFileSync(path, '');
    truncateSync(path, 512 * 1024 * 1024);
    utimesSync(path, 1, 1);
  }

  await cache.write('key', {}, BYTES, 7);
  expect(readdirSync(folder).sort()).toEqual([expect.stringMatching(/^7-/), 'notes.txt']);
});
