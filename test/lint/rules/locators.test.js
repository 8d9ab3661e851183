import { expect, test } from 'vitest';
import { createBodyFieldLocator, createParameterLocator } from '../../../src/lint/rules/locators.js';
import { body, object, param, string } from '../../support/specs.js';

const withId = { parameters: [param('id', 'header'), param('id', 'query')] };

test.each([
  ['in the operation before the path item', withId, withId, ['parameters', 1]],
  ['in the path item', {}, withId, { inPathItem: ['parameters', 1] }],
  ['nowhere', {}, {}, []],
])('a parameter %s', (_name, operation, pathItem, expected) => {
  expect(createParameterLocator('id', 'query')(operation, pathItem)).toEqual(expected);
});

const pet = object({ name: string });
const schemaPath = ['requestBody', 'content', 'application/json', 'schema'];

test.each([
  ['in the schema', body('application/json', pet), [...schemaPath, 'properties', 'name']],
  ['in an allOf', body('application/json', { allOf: [{}, pet] }), [...schemaPath, 'allOf', 1, 'properties', 'name']],
  ['in a oneOf', body('application/json', { oneOf: [pet] }), schemaPath],
  [
    'in a Swagger 2 body',
    { parameters: [param('pet', 'body', pet)] },
    ['parameters', 0, 'schema', 'properties', 'name'],
  ],
  ['in a Swagger 2 form', { parameters: [param('name', 'formData')] }, ['parameters', 0]],
])('a body field %s', (_name, operation, expected) => {
  expect(createBodyFieldLocator('name', 'application/json')(operation, {})).toEqual(expected);
});
