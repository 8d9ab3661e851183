import { expect, test } from 'vitest';
import { recognizeSpec, refuseNonDocument } from '../../src/spec/recognize.js';

const check = (document) => recognizeSpec(document, 'spec', () => JSON.stringify(document, null, 2));

test.each([
  [{ openapi: '3.0.4' }, false],
  [{ openapi: '3.2.0', paths: null }, false],
  [{ openapi: 3 }, false],
  [{ swagger: '2.0' }, true],
  [{ swagger: 2 }, true],
  [{ openapi: '2.0' }, true],
])('accepts %j', (document, isSwagger2) => {
  expect(check(document)).toEqual({ root: document, isSwagger2 });
});

test.each([
  [{ info: {}, openapi: '4.0.0' }, 'spec:3: openapi 4.0.0 is not supported'],
  [{ openapi: '3.10.0' }, 'spec:2: openapi 3.10.0 is not supported'],
  [{ swagger: '1.2' }, 'spec:2: swagger 1.2 is not supported'],
  [{ openapi: '3.1.0', paths: [] }, 'spec:3: "paths" is not an object'],
  [{ info: { _postman_id: '1' } }, 'this is a Postman collection'],
  [{ asyncapi: '3.0.0' }, 'this is an AsyncAPI document'],
  [{ overlay: '1.0.0' }, 'this is an overlay'],
  [[], 'it has no "openapi" key'],
])('refuses %j', (document, message) => {
  expect(() => check(document)).toThrow(message);
});

test('a config file gets a hint about --config', () => {
  expect(() => check({ apis: {} })).toThrow(expect.objectContaining({ hint: expect.stringContaining('--config') }));
});

test.each([
  [' \n', 'the file is empty', 'Give an OpenAPI document'],
  ['PK\x03\x04\0', 'a binary file', 'Unpack it'],
  ['<redoc spec-url="/v1.json">', 'a documentation page', 'The page loads /v1.json'],
  ['<div id="swagger-ui">', 'a documentation page', 'Give the .json or .yaml address'],
  ['<input type="password">', 'a login page', '--spec-header'],
  ['<!DOCTYPE html>', 'a web page', 'raw address'],
  ['<?xml version="1.0"?>', 'this is XML', 'Give an OpenAPI document'],
])('says what %j is', (text, message, hint) => {
  expect(() => refuseNonDocument(text, 'spec')).toThrow(
    expect.objectContaining({ message: expect.stringContaining(message), hint: expect.stringContaining(hint) }),
  );
});

test('a spec may mention a documentation page', () => {
  expect(() => refuseNonDocument('description: <html> swagger-ui login', 'spec')).not.toThrow();
});
