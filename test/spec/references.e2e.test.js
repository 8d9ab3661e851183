import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import * as yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { reply, startApi } from '../support/api.js';
import { fileWith, folderWith } from '../support/files.js';
import { failureOf } from '../support/library.js';
import { opened } from '../support/opened-spec.js';
import { body, object, specOf, string } from '../support/specs.js';
import { everyId } from '../support/walk.js';

describe('references', () => {
  const using = ($ref) =>
    specOf({ 'POST /a': { operationId: 'a', ...body('application/json', { $ref }) }, 'GET /b': { operationId: 'b' } });
  const secret = object({ loaded: string });

  test('lead through files and path items, on disk or by URL, with a header for the login', async () => {
    const files = {
      'spec.yaml': yaml.dump(specOf({}, { paths: { '/pets': { $ref: 'paths/pets.yaml' } } })),
      'paths/pets.yaml': yaml.dump({
        post: { operationId: 'add', ...body('application/json', { $ref: '../my schemas.json#/Pet' }) },
      }),
      'my schemas.json': {
        Pet: object({ owner: { $ref: '#/Owner' } }),
        Owner: object({ name: string, pet: { $ref: '#/Pet' } }),
      },
    };
    const site = await startApi(({ path, headers }) =>
      headers['x-login'] ? files[decodeURIComponent(path.slice(1))] : reply(401),
    );
    const onDisk = (await opened(join(folderWith(files), 'spec.yaml'))).schemas();
    expect(onDisk[0].body).toBe('{owner?: {name?: string, pet?: {…}}}');
    expect((await opened(`${site.url}/spec.yaml`, { specHeaders: { 'X-Login': 'yes' } })).schemas()).toEqual(onDisk);
    expect((await failureOf(opened(`${site.url}/spec.yaml`))).hint).toContain('--spec-header');
  });

  test('a broken one is reported once, and spoils only its own place', async () => {
    const spec = using('#/components/schemas/Gone');
    spec.paths['/c'] = { post: spec.paths['/a'].post, put: 'not an operation' };
    const { scout, warnings } = await opened(spec);
    expect(warnings).toEqual([expect.stringContaining('#/components/schemas/Gone')]);
    expect(scout.describe({ operation: 'a' }).body).toContain('Gone leads nowhere');
    expect(everyId(scout)).toHaveLength(3);
  });

  test.each(['../outside.json', 'link.json', '.hidden.json', 'notes.txt'])('%s is not loaded', async (ref) => {
    const folder = folderWith({
      'outside.json': secret,
      'api/spec.json': using(ref),
      'api/.hidden.json': secret,
      'api/notes.txt': secret,
    });
    symlinkSync(join(folder, 'outside.json'), join(folder, 'api/link.json'));
    const bodyWith = async (allowRefs) =>
      (await opened(join(folder, 'api/spec.json'), { allowRefs })).scout.describe({ operation: 'a' }).body;
    const mayBeAllowed = /outside|link/.test(ref);
    expect(await bodyWith([])).toMatch(mayBeAllowed ? /was not loaded.*--allow-ref/ : /was not loaded/);
    expect((await bodyWith([folder])) === '{loaded?: string}').toBe(mayBeAllowed);
  });

  test('a spec from a URL or a string reads no file, and reaches no other origin, even by a redirect', async () => {
    const [file, other] = [fileWith(secret), await startApi(() => secret)];
    for (const ref of [`file://${file}`, `${other.url}/a.json`, '/moved.json']) {
      const site = await startApi(({ path }) =>
        path === '/spec' ? using(ref) : reply(302, undefined, { location: `${other.url}/a.json` }),
      );
      for (const spec of [`${site.url}/spec`, JSON.stringify(using(ref))])
        expect((await opened(spec)).scout.describe({ operation: 'a' }).body).toContain('was not loaded');
    }
    expect(other.requests).toEqual([]);
  });
});

test('a reference to a place that another file lacks is reported as it was written', async () => {
  const spec = specOf({ 'POST /a': { operationId: 'op', ...body('application/json', { $ref: 'parts.json#/Gone' }) } });
  const folder = folderWith({ 'spec.json': spec, 'parts.json': { Here: string } });
  expect(JSON.stringify((await opened(join(folder, 'spec.json'))).schemas())).toContain('parts.json#/Gone');
});
