import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convertValue } from '../../src/schema/convert.js';
import { array, createShape, integer, string } from './helpers.js';

test.each([
  ['5', integer, 5],
  ['5.5', integer, undefined],
  ['1e30', integer, undefined],
  ['true', { type: 'boolean' }, true],
  ['yes', { type: 'boolean' }, undefined],
  ['{"a":1}', { type: 'object' }, { a: 1 }],
  [5, string, undefined],
  ['a', array(string), undefined],
])('in JSON, %j for %j becomes %j', (value, schema, converted) => {
  expect(convertValue(value, createShape(schema), false)).toEqual(converted);
});

test.each([
  [5, string, '5'],
  [null, string, undefined],
  [5, array(integer), [5]],
  ['a,b', array(string), ['a,b']],
  ['1, 2', array(integer), ['1', '2']],
  ['a,b', array({ enum: ['a', 'b'] }), ['a', 'b']],
  ['a,b', array({ enum: ['a,b', 'c'] }), ['a,b']],
])('in a query or form, %j for %j becomes %j', (value, schema, converted) => {
  expect(convertValue(value, createShape(schema), true)).toEqual(converted);
});

test('an integer that is passed as a string keeps every digit', () => {
  fc.assert(
    fc.property(fc.bigInt(), (number) => {
      expect(BigInt(convertValue(String(number), createShape(integer), false))).toBe(number);
    }),
  );
});
