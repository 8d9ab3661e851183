import { describe, expect, test } from 'vitest';
import { areSurelyValid, getMediaExamples, reduceToFailingPart } from '../../../src/lint/spectral/examples.js';
import { integer, object, string } from '../../support/specs.js';

describe('areSurelyValid', () => {
  test.each([
    [integer, 1, 1.5],
    [{ type: ['string', 'null'] }, null, []],
    [{ ...string, nullable: true }, null, 1],
    [{ enum: [{ a: 1, b: 2 }] }, { b: 2, a: 1 }, { a: 1 }],
    [{ format: 'date' }, '2024-02-29', '2023-02-29'],
    [{ format: 'int32' }, 'not a number', 2 ** 31],
    [{ minimum: 1, maximum: 2 }, 2, 3],
    [{ maxLength: 1 }, '😀', 'ab'],
    [{ pattern: '^a' }, 'ab', 'ba'],
    [{ uniqueItems: true }, [1, '1'], [1, 1]],
    [{ items: string }, ['a'], ['a', 1]],
    [{ required: ['a'] }, { a: null }, {}],
    [object({ a: string }, { additionalProperties: false }), { a: 'a' }, { b: 'b' }],
    [{ allOf: [integer, { minimum: 1 }] }, 1, 0],
    [{ anyOf: [integer, string] }, 'a', true],
    [{ oneOf: [integer, { type: 'number' }] }, 1.5, 1],
  ])('%j accepts %j but not %j', (schema, valid, invalid) => {
    expect(areSurelyValid([valid], schema, 3)).toBe(true);
    expect(areSurelyValid([valid, invalid], schema, 3)).toBe(false);
  });

  test.each([
    ['a keyword that differs between dialects', { exclusiveMinimum: 0 }, 1, 3],
    ['nullable without a type', { nullable: true }, 1, 3],
    ['a pattern that does not compile', { pattern: '(' }, 1, 3],
    ['an example without a value', {}, undefined, 3],
    ['a property that every object inherits', object({ constructor: string }), {}, 3],
    ['x-nullable in Swagger 2', { ...string, 'x-nullable': true }, 'a', 2],
    ['a missing read-only property', { oneOf: [{}, object({ a: { readOnly: true } }, { required: ['a'] })] }, {}, 3],
  ])('leaves %s to Spectral', (_name, schema, example, oasVersion) => {
    expect(areSurelyValid([example], schema, oasVersion)).toBe(false);
  });

  test('accepts anything for a schema with a circular reference, which Spectral cannot compile', () => {
    expect(areSurelyValid([1], object({ self: { $ref: '#/components/schemas/Node' } }), 3)).toBe(true);
  });
});

test('reduceToFailingPart empties the subschemas that cause no error', () => {
  const schema = object({ valid: string, absent: { ...string, readOnly: true }, invalid: { items: integer } });

  expect(reduceToFailingPart([{ valid: 'a', invalid: ['b'] }], schema, 3)).toEqual(
    object({ valid: {}, absent: { readOnly: true }, invalid: { items: integer } }),
  );
});

test.each([
  [3, { example: 1, examples: { a: { value: 2 }, b: { externalValue: 'b.json' } } }, [1, 2]],
  [2, { example: 1, examples: { 'application/json': { value: 2 } } }, [{ value: 2 }]],
])('getMediaExamples in version %i', (oasVersion, media, expected) => {
  expect(getMediaExamples(media, oasVersion)).toEqual(expected);
});
