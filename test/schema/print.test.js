import { describe, expect, test } from 'vitest';
import { buildOutline } from '../../src/schema/build-outline.js';
import { printJsonSchema } from '../../src/schema/print-json-schema.js';
import { indentSchema, printText } from '../../src/schema/print-text.js';
import { printPlainSchema } from '../../src/schema/print-tool-input.js';
import { array, binary, createShape, integer, object, string } from './helpers.js';

function outline(schema, overrides) {
  const limits = { maxDepth: 4, maxCommentChars: 100, maxEnumChars: 100, maxMembers: 100, ...overrides };
  return buildOutline(createShape(schema), { path: 'body', direction: 'request', limits }).outline;
}

describe('text', () => {
  test.each([
    [{}, 'unknown'],
    [false, 'never'],
    [{ type: 'null' }, 'null'],
    [{ ...string, nullable: true }, 'string|null'],
    [{ enum: ['a', "it's", 1] }, `'a'|"it's"|1`],
    [binary, '{file: string}|{base64: string}'],
    [array({ oneOf: [string, integer] }), '(string|integer)[]'],
    [{ prefixItems: [string, integer] }, '[string, integer]'],
    [{ additionalProperties: integer }, '{[key: string]: integer}'],
    [object({ 'first name': string }), "{'first name'?: string}"],
    [
      object({ a: string }, { oneOf: [object({ b: string }), object({ c: string })] }),
      '{a?: string} & ({b?: string}|{c?: string})',
    ],
    [
      { ...integer, minimum: 1, exclusiveMaximum: 9, default: 3, description: 'Size.' },
      'integer // (>=1, <9, default 3) Size.',
    ],
    [{ ...integer, format: 'int32', maximum: 2147483647 }, 'integer'],
    [array({ ...string, maxLength: 5 }, { minItems: 1, maxItems: 3 }), 'string[] // (1-3 items, each max 5 chars)'],
    [object({ a: { ...string, description: 'A name.' } }), '{\na?: string // A name.\n}'],
  ])('%j is printed as %j', (schema, text) => {
    expect(printText(outline(schema), 'commented')).toBe(text);
  });

  test('indentation ignores braces in strings and comments', () => {
    const text = "{\na: { // Starts with {\nb: '}'\n}\n}";
    expect(indentSchema(text)).toBe("{\n  a: { // Starts with {\n    b: '}'\n  }\n}");
  });
});

describe('JSON Schema', () => {
  const closed = object({ a: string, b: string }, { required: ['a'], additionalProperties: false });

  test.each([
    [{ ...string, nullable: true }, { type: ['string', 'null'] }],
    [{ minimum: 1, exclusiveMinimum: true }, { exclusiveMinimum: 1 }],
    [{ enum: ['a'], nullable: true }, { enum: ['a', null] }],
    [{ oneOf: [string, integer], nullable: true }, { anyOf: [string, integer, { type: 'null' }] }],
    [{ items: [string] }, { type: 'array', prefixItems: [string] }],
    [closed, closed],
  ])('%j is printed as %j', (schema, printed) => {
    expect(printJsonSchema(outline(schema))).toEqual(printed);
  });

  test.each([
    [{ enum: ['a', 'b'] }, { examples: ['a'] }],
    [{ oneOf: [string, integer] }, { anyOf: [string, { $comment: 'folded' }] }],
    [closed, object({ a: string }, { required: ['a'] })],
  ])('a cut %j still accepts every valid value', (schema, printed) => {
    const cut = outline(schema, { maxEnumChars: 4, maxMembers: 1 });
    expect(printJsonSchema(cut)).toEqual({ ...printed, $comment: 'folded: 1 more' });
  });
});

test.each([
  [{}, string],
  [{ type: ['integer', 'null'], minimum: 1 }, integer],
  [{ type: 'array' }, array(string)],
  [{ enum: ['a', 'b'] }, { type: 'string', enum: ['a', 'b'] }],
  [{ enum: ['a', ''] }, string],
  [{ enum: [1, 2] }, { type: 'number' }],
  [{ oneOf: [integer, string] }, { type: 'integer', description: 'Any of: integer|string' }],
])('as the input of a tool, a field %j is printed as %j', (schema, printed) => {
  expect(printPlainSchema(createShape(object({ field: schema })))).toEqual(object({ field: printed }));
});
