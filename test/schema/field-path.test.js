import fc from 'fast-check';
import { expect, test } from 'vitest';
import { getShapeAtPath, joinFieldPath } from '../../src/schema/field-path.js';
import { array, createShape, object } from './helpers.js';

const leaf = (description) => ({ type: 'string', description });

const body = createShape(
  object({
    lines: array(object({ price: leaf('price') })),
    source: { oneOf: [leaf('token'), object({ number: leaf('card number') })] },
    labels: { additionalProperties: leaf('label') },
    point: { prefixItems: [leaf('x'), leaf('y')] },
    '@odata.type': leaf('type name'),
  }),
);

test.each([
  ['.lines.price', 'price'],
  ['.lines[].price', 'price'],
  ['.lines[3].price', 'price'],
  ['.source#1', 'token'],
  ['.source#2.number', 'card number'],
  ['.source.number', 'card number'],
  ['.labels.*', 'label'],
  ['.point#2', 'y'],
  ['["@odata.type"]', 'type name'],
  ['.@odata.type', 'type name'],
])('body%s is the %s', (steps, description) => {
  expect(getShapeAtPath(body, 'body', steps).description).toBe(description);
});

test.each([
  ['.lines.prise', { message: 'body.lines has no part "prise".', hint: 'Did you mean price?' }],
  ['.source#3', { message: 'body.source has no part "#3".' }],
  ['.lines.*', { message: 'body.lines has no part "*".' }],
  ['[oops', { message: 'body has no part "[oops".' }],
])('body%s is refused', (steps, error) => {
  expect(() => getShapeAtPath(body, 'body', steps)).toThrow(expect.objectContaining(error));
});

test.each([
  ['name', 'body.name'],
  ['a.b', 'body["a.b"]'],
  ['first name', 'body["first name"]'],
  ['*', 'body["*"]'],
])('the path of the field %s is %s', (name, path) => {
  expect(joinFieldPath('body', name)).toBe(path);
});

test('the path of a field leads back to it, whatever its name', () => {
  fc.assert(
    fc.property(fc.string(), (name) => {
      const shape = createShape(object({ [name]: leaf('found') }));
      expect(getShapeAtPath(shape, '', joinFieldPath('', name)).description).toBe('found');
    }),
  );
});
