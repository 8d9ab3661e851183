import { expect, test } from 'vitest';
import { loadSpec } from '../../src/spec/load.js';

const ORIGIN = 'https://example.com';
const info = { title: 'Pets', version: '1' };

/** Loads a spec whose other files come from `files`, by path. Nothing is downloaded. */
async function load(root, files = {}) {
  const warnings = [];
  const fetched = [];
  const fetcher = async (url, checkRedirect) => {
    fetched.push(url.href);
    const file = files[url.pathname];
    if (file === undefined) throw new Error('It answered 404.');
    if (file instanceof URL) await checkRedirect(file);
    return { bytes: Buffer.from(JSON.stringify(file)), url };
  };

  const bytes = Buffer.from(JSON.stringify({ openapi: '3.1.0', info, ...root }));
  const options = { fetcher, allowRef: [], overlays: [], warn: (warning) => warnings.push(warning) };
  const loaded = await loadSpec({ name: 'spec', bytes, url: new URL('/spec.json', ORIGIN) }, options);
  return { ...loaded, warnings, fetched };
}

test('references work between files and back to the spec, and each file is fetched once', async () => {
  const { spec, isSelfContained, fetched } = await load(
    { pet: { $ref: 'models/pet.json#/Pet' }, tag: { $ref: 'models/pet.json#/Tag' }, id: { type: 'integer' } },
    {
      '/models/pet.json': {
        Pet: { tag: { $ref: '#/Tag' }, id: { $ref: '../spec.json#/id' } },
        Tag: { type: 'string' },
      },
    },
  );

  const pet = spec.resolve(spec.root.pet);
  expect(spec.resolve(pet.tag)).toEqual({ type: 'string' });
  expect(spec.resolve(pet.id)).toEqual({ type: 'integer' });
  expect(isSelfContained).toBe(false);
  expect(fetched).toEqual([`${ORIGIN}/models/pet.json`]);
});

test('a reference in place of all paths is inlined', async () => {
  const { spec } = await load({ paths: { $ref: 'paths.json' } }, { '/paths.json': { '/pets': { get: {} } } });
  expect(spec.root.paths).toEqual({ '/pets': { get: {} } });
});

test.each([
  ['gone.json', 'It answered 404', [`${ORIGIN}/gone.json`]],
  ['good.json#/Gone', 'good.json has nothing at that place', []],
  ['text.json', 'not a JSON or YAML document', [`${ORIGIN}/text.json`]],
  ['moved.json', 'another origin', [`${ORIGIN}/moved.json`]],
  ['https://example.org/good.json', 'another origin', ['https://example.org/good.json']],
])('the bad reference %s breaks only its own place', async ($ref, reason, expectedMissing) => {
  const { spec, missingFiles, fetched } = await load(
    { bad: { $ref }, good: { $ref: 'good.json' } },
    { '/good.json': { type: 'string' }, '/text.json': 'text', '/moved.json': new URL('https://example.org/a.json') },
  );

  expect(spec.root.bad).toEqual({ 'x-scout-broken': expect.stringContaining(reason) });
  expect(spec.resolve(spec.root.good)).toEqual({ type: 'string' });
  expect(missingFiles).toEqual(expectedMissing);
  expect(fetched.filter((url) => !url.startsWith(ORIGIN))).toEqual([]);
});

test('warns about ten missing targets, and counts the others', async () => {
  const { warnings } = await load({ list: Array.from({ length: 12 }, (_, index) => ({ $ref: `#/gone${index}` })) });
  expect(warnings).toHaveLength(11);
  expect(warnings[0]).toContain('#/gone0 leads nowhere');
  expect(warnings[10]).toContain('2 more references lead nowhere');
});

test('a schema from another file of a Swagger 2.0 spec becomes a component with a free name', async () => {
  const { spec } = await load(
    { openapi: undefined, swagger: '2.0', paths: {}, definitions: { Pet: { items: { $ref: 'Pet.json' } } } },
    { '/Pet.json': { type: 'string' } },
  );
  expect(spec.root.components.schemas).toEqual({
    Pet: { items: { $ref: '#/components/schemas/Pet_0' } },
    Pet_0: { type: 'string' },
  });
});
