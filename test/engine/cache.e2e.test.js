import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HANDLED, reply, startApi } from '../support/api.js';
import { run } from '../support/command.js';
import { fileWith, folderWith } from '../support/files.js';
import { createScout, failureOf } from '../support/library.js';
import { NOTES } from '../support/specs.js';

const summaryIn = async (options) => (await createScout(options)).search({ query: 'listNotes' }).results[0].summary;
const renamed = JSON.stringify(NOTES).replace('List notes', 'Show notes');

test('a changed spec is never served stale, even with its old size and time', async () => {
  const [spec, cacheDir] = [fileWith(JSON.stringify(NOTES)), folderWith()];
  utimesSync(spec, 1000, 1000);
  expect(await summaryIn({ spec, cacheDir })).toBe('List notes');
  writeFileSync(spec, renamed);
  utimesSync(spec, 1000, 1000);
  expect(await summaryIn({ spec, cacheDir })).toBe('Show notes');
});

test('a damaged or unwritable cache costs only time', async () => {
  const [spec, cacheDir] = [fileWith(NOTES), folderWith()];
  await createScout({ spec, cacheDir });
  const path = join(cacheDir, readdirSync(cacheDir)[0]);
  const good = readFileSync(path);
  for (const damaged of [
    '',
    good.subarray(0, 500),
    Buffer.from(good.toString('latin1').replace('List notes', 'Lost notes'), 'latin1'),
  ]) {
    writeFileSync(path, damaged);
    expect(await summaryIn({ spec, cacheDir })).toBe('List notes');
  }
  expect(await summaryIn({ spec, cacheDir: join(spec, 'inside a file') })).toBe('List notes');
});

test('processes can fill it at once, and it drops only its own oldest files when it is full', async () => {
  const old = Object.fromEntries(
    Array.from({ length: 5000 }, (_, index) => [`0-${String(index).padStart(64, '0')}.scout`, '']),
  );
  const folder = folderWith({ 'mine.txt': 'kept', ...old });
  const spec = fileWith(NOTES);
  const runs = await Promise.all(
    [1, 2, 3].map(() => run(['search', spec, 'list notes', '--json', '--cache-dir', folder])),
  );
  expect(new Set(runs.map(({ stdout }) => JSON.parse(stdout).results[0].id))).toEqual(new Set(['listNotes']));
  const names = readdirSync(folder);
  expect(names.length).toBeLessThanOrEqual(5001);
  expect(names.filter((name) => !(name in old)).sort()).toEqual([expect.stringMatching(/\.scout$/), 'mine.txt']);
});

test.each([
  ['etag', 'if-none-match', '"1"', '"2"'],
  ['last-modified', 'if-modified-since', 'Mon, 01 Jan 2024 00:00:00 GMT', 'Tue, 02 Jan 2024 00:00:00 GMT'],
])(
  'a spec by URL is revalidated by %s, and its copy serves when the network is down',
  async (header, condition, first, second) => {
    let [version, text, trouble] = [first, JSON.stringify(NOTES)];
    const site = await startApi(
      (request) =>
        trouble?.(request) ??
        (request.headers[condition] === version ? reply(304) : reply(200, text, { [header]: version })),
    );
    const warnings = [];
    const options = {
      spec: `${site.url}/spec`,
      cacheDir: folderWith(),
      onWarning: (message) => warnings.push(message),
    };
    expect([await summaryIn(options), await summaryIn(options)]).toEqual(['List notes', 'List notes']);
    expect(site.requests.map(({ headers }) => headers[condition])).toEqual([undefined, first]);
    [version, text] = [second, renamed];
    expect(await summaryIn(options)).toBe('Show notes');
    trouble = ({ socket }) => socket.destroy() && HANDLED;
    expect([await summaryIn(options), warnings]).toEqual(['Show notes', [expect.stringContaining('cached copy')]]);
    trouble = () => reply(404);
    expect((await failureOf(summaryIn(options))).code).toBe('invalid_spec');
  },
);

test('a second start on a small spec uses the cached file, and answers as the first did', async () => {
  const spec = fileWith(NOTES);
  const cacheDir = folderWith();
  const start = async () => {
    const scout = await createScout({ spec, cacheDir });
    return {
      found: scout.search({ query: 'create note' }),
      schema: scout.describe({ operation: 'createNote' }),
      inodes: readdirSync(cacheDir).map((name) => statSync(join(cacheDir, name)).ino),
    };
  };

  const first = await start();
  expect(first.inodes).toHaveLength(1);
  expect(await start()).toEqual(first);
});
