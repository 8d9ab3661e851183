import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/files.js';
import { createScout, scoutOn } from '../support/library.js';
import { opened } from '../support/opened-spec.js';
import { body, integer, NOTES, object, specOf, string } from '../support/specs.js';

test('Swagger 2.0', async () => {
  const spec = `swagger: 2.0\ninfo: {title: Old, version: 1}\nhost: api.example.com\nbasePath: /v1\nschemes: [https]\nsecurityDefinitions: {key: {type: apiKey, in: header, name: X-Key}}\nsecurity: [{key: []}]\nparameters: {pet: {name: pet, in: body, schema: {$ref: "#/definitions/Pet"}}}\ndefinitions: {Pet: {type: object, properties: {name: {type: string}}}}\npaths:\n  /pets:\n    post:\n      parameters: [{$ref: "#/parameters/pet"}, {name: ids, in: query, type: array, items: {type: integer}}]\n      responses: {200: {description: OK}}\n`;
  const scout = await createScout({ spec, apiKey: 'k' });
  expect(
    (await scout.invoke({ operation: 'POST /pets', params: { ids: [1, 2] }, body: { name: 'Rex' }, dry_run: true }))
      .request,
  ).toMatchObject({
    url: 'https://api.example.com/v1/pets?ids=1,2',
    headers: { 'x-key': '***' },
    body: { name: 'Rex' },
  });
});

test.each([
  [undefined, 'x,y', 'q=x,y', 'x,y', 'f=x,y'],
  ['ssv', 'x%20y', 'q=x%20y', 'x y', 'f=x+y'],
  ['tsv', 'x%09y', 'q=x%09y', 'x\ty', 'f=x%09y'],
  ['pipes', 'x%7Cy', 'q=x%7Cy', 'x|y', 'f=x%7Cy'],
  ['multi', 'x,y', 'q=x&q=y', 'x,y', 'f=x&f=y'],
])('the collectionFormat %s holds in every place', async (collectionFormat, path, query, header, form) => {
  const list = (name, place) => ({ name, in: place, type: 'array', items: string, collectionFormat });
  const parameters = [list('p', 'path'), { $ref: '#/parameters/q' }, list('h', 'header'), { $ref: '#/parameters/f' }];
  const operation = (operationId) => ({ operationId, parameters, responses: { 200: { description: 'OK' } } });
  const { api, send } = await scoutOn({
    swagger: '2.0',
    info: NOTES.info,
    parameters: { q: list('q', 'query'), f: list('f', 'formData') },
    paths: { '/a/{p}': { post: operation('post'), put: operation('put') } },
  });
  const both = ['x', 'y'];
  for (const id of ['post', 'put'])
    await send({ operation: id, params: { p: both, q: both, h: both }, body: { f: both } });
  const sent = [`/a/${path}?${query}`, header, form];
  expect(api.requests.map(({ url, headers, text }) => [url, headers.h, text])).toEqual([sent, sent]);
});

test('OpenAPI 3.2: QUERY, additional operations, querystring and nested tags', async () => {
  const whole = {
    name: 'q',
    in: 'querystring',
    content: { 'application/x-www-form-urlencoded': { schema: object({ a: string, b: integer }) } },
  };
  const spec = specOf(
    {
      'QUERY /a': { operationId: 'query', tags: ['cats'], ...body('application/json', object({})) },
      'GET /a': { operationId: 'get', tags: ['pets'], parameters: [whole] },
    },
    { openapi: '3.2.0', tags: [{ name: 'pets' }, { name: 'cats', parent: 'pets' }] },
  );
  spec.paths['/a'].additionalOperations = { COPY: { operationId: 'copy', tags: ['files'] } };
  const { api, scout, send } = await scoutOn(spec);
  expect((await scout.invoke({ operation: 'query', body: { x: 1 } })).status).toBe(200);
  await scout.invoke({ operation: 'get', params: { q: { a: 'x y', b: 2 } } });
  expect(await scout.invoke({ operation: 'copy' })).toHaveProperty('confirmation');
  await send({ operation: 'copy' });
  expect(api.routes()).toEqual(['QUERY /a', 'GET /a?a=x+y&b=2', 'COPY /a']);
  expect(scout.list().groups).toEqual([
    { name: 'files', count: 1 },
    { name: 'pets', count: 2 },
  ]);
  expect(scout.list({ group: 'pets' })).toMatchObject({
    groups: [{ name: 'pets/cats', count: 1 }],
    operations: [{ id: 'get' }],
  });
});

test('Swagger 2.0 in several files, with upper-case methods, keeps every part', async () => {
  const post = {
    operationId: 'op',
    parameters: [{ $ref: 'parts.json#/limit' }, { name: 'pet', in: 'body', schema: { $ref: 'pet.json' } }],
    responses: { 200: { $ref: 'parts.json#/ok' } },
  };
  const folder = folderWith({
    'spec.json': { swagger: '2.0', info: NOTES.info, paths: { $ref: 'paths.json' } },
    'paths.json': { '/pets': { $ref: 'item.json' } },
    'item.json': { POST: post },
    'parts.json': {
      limit: { name: 'limit', in: 'query', type: 'integer' },
      ok: { description: 'OK', schema: { $ref: 'pet.json' } },
    },
    'pet.json': object({ name: string, parent: { $ref: '#' } }),
  });
  const { schemas, warnings } = await opened(join(folder, 'spec.json'));
  const [name, limit] = ['name?: string', 'limit?: integer'].map((text) => expect.stringContaining(text));
  expect([schemas(), warnings]).toMatchObject([[{ params: limit, body: name, returns: name }], []]);
});
