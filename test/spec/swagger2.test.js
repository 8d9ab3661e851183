import { expect, test } from 'vitest';
import { upgradeSwagger2 } from '../../src/spec/swagger2.js';

const info = { title: 'Pets', version: '1' };
const responses = { 200: { description: 'OK' } };
const list = { name: 'ids', type: 'array', items: { type: 'string' } };

async function upgradeOperation(operation) {
  const paths = { '/pets': { POST: { responses, ...operation } } };
  const upgraded = await upgradeSwagger2({ swagger: '2.0', info, paths }, 'spec');
  return upgraded.paths['/pets'].post;
}

test.each([
  ['query', undefined, 'form', false],
  ['query', 'multi', 'form', true],
  ['query', 'ssv', 'spaceDelimited', false],
  ['query', 'tsv', 'tabDelimited', false],
  ['header', 'csv', 'simple', false],
  ['header', 'pipes', 'pipeDelimited', false],
])('a %s parameter with the collection format %s has the style %s', async (place, collectionFormat, style, explode) => {
  const { parameters } = await upgradeOperation({ parameters: [{ ...list, in: place, collectionFormat }] });
  expect(parameters[0]).toMatchObject({ style, explode });
  expect(parameters[0]).not.toHaveProperty('x-scout-collection');
});

test('the collection format of a form field becomes its encoding', async () => {
  const { requestBody } = await upgradeOperation({
    consumes: ['application/x-www-form-urlencoded'],
    parameters: [{ ...list, in: 'formData', collectionFormat: 'pipes' }],
  });
  expect(requestBody.content['application/x-www-form-urlencoded'].encoding).toEqual({
    ids: { style: 'pipeDelimited', explode: false },
  });
});

test('a parameter that a YAML alias shares is converted in each place', async () => {
  const operation = { responses, parameters: [{ name: 'limit', in: 'query', type: 'integer' }] };
  const root = { swagger: '2.0', info, paths: { '/a': { get: operation }, '/b': { get: operation } } };

  const { paths } = await upgradeSwagger2(root, 'spec');
  for (const path of ['/a', '/b']) expect(paths[path].get.parameters[0].schema).toEqual({ type: 'integer' });
});
