import { expect, test } from 'vitest';
import { getBodyShape } from '../../src/schema/operation-shapes.js';
import { array, binary, createMedia, createSpec, integer, object, string } from './helpers.js';

const note = object({ title: string });

test.each([
  ['application/json', 'json', note, ['object'], false],
  ['application/json', 'json', binary, [], false],
  ['application/json-patch+json', 'json', { type: 'object' }, ['array'], false],
  ['application/json-patch+json', 'json', note, ['object'], false],
  ['application/xml', 'text', note, ['string'], false],
  ['image/png', 'binary', undefined, ['string'], true],
  ['*/*', 'binary', note, ['object'], false],
  ['multipart/form-data', 'multipart', string, ['object'], false],
  ['multipart/form-data', 'multipart', binary, ['object'], false],
])('a %s (%s) body with the schema %j is written as %j', (type, kind, schema, types, isBinary) => {
  const shape = getBodyShape(createSpec(), createMedia(schema, type, kind));

  expect(shape.types).toEqual(types);
  expect(shape.isBinary).toBe(isBinary);
});

function getPartShape(name, schema) {
  const media = createMedia(object({ [name]: schema }), 'multipart/form-data', 'multipart');
  const encoding = { photo: { contentType: 'image/png' } };
  return getBodyShape(createSpec(), { ...media, encoding }).getProperty(name);
}

test.each([
  ['data', {}, true],
  ['File', string, true],
  ['photo', string, true],
  ['scan', { ...string, contentMediaType: 'application/pdf' }, true],
  ['title', string, false],
  ['file', integer, false],
  ['file', { ...string, format: 'byte' }, false],
  ['mode', { enum: ['a'] }, false],
])('the multipart part %s with the schema %j is a file: %s', (name, schema, isFile) => {
  expect(getPartShape(name, schema).isBinary).toBe(isFile);
});

test('each item of a list named files is a file', () => {
  expect(getPartShape('files', array(string)).items.isBinary).toBe(true);
});
