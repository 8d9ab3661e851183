import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { createExampleCall } from '../../src/schema/example.js';
import {
  array,
  binary,
  createMedia,
  createOperation,
  createSpec,
  integer,
  object,
  ref,
  requiredBody,
  string,
} from './helpers.js';

// On a busy machine even a simple pattern can reach the time limit, and then every text matches it.
vi.mock('../../src/base/time-limit.js', () => ({ runWithTimeLimit: (_milliseconds, work) => work() }));

function createExampleBody(schema, schemas) {
  return createExampleCall(createSpec(schemas), createOperation({ body: requiredBody(createMedia(schema)) })).body;
}

test.each([
  [string, 'string'],
  [{ ...string, format: 'email' }, 'name@example.com'],
  [{ ...string, example: 'Ada' }, 'Ada'],
  [{ ...integer, example: 'many', default: 30 }, 30],
  [{ enum: ['', 'open'] }, 'open'],
  [{ ...integer, minimum: 11, multipleOf: 5 }, 15],
  [{ type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 1 }, 0.5],
  [{ oneOf: [{ type: 'boolean' }, string] }, true],
  [array(integer), [1]],
  [array({ ...integer, minimum: 1 }, { minItems: 2, uniqueItems: true }), [1, 2]],
  [object({ a: integer, b: integer, id: { readOnly: true } }, { required: ['a', 'id'] }), { a: 1 }],
  [object({ photo: binary }, { required: ['photo'] }), { photo: { base64: 'aGk=' } }],
  [object({ a: integer }, { minProperties: 2 }), { a: 1, key1: 'string' }],
])('the example for %j is %j', (schema, example) => {
  expect(createExampleBody(schema)).toEqual(example);
});

test.each(['^[A-Z]{2}-\\d{4}$', '^arn:aws:[a-z]+:\\d{12}$', '^\\p{L}\\p{N}{3}$'])(
  'the example matches %s',
  (pattern) => {
    expect(createExampleBody({ ...string, pattern })).toMatch(new RegExp(pattern, 'u'));
  },
);

test('an integer example is within any bounds', () => {
  fc.assert(
    fc.property(fc.integer(), fc.nat(), (minimum, width) => {
      const example = createExampleBody({ ...integer, minimum, maximum: minimum + width });
      expect(example).toBeGreaterThanOrEqual(minimum);
      expect(example).toBeLessThanOrEqual(minimum + width);
    }),
  );
});

test('a schema that requires a list of itself ends with an empty list', () => {
  const Tree = object({ children: array(ref('Tree')) }, { required: ['children'] });
  expect(JSON.stringify(createExampleBody(ref('Tree'), { Tree }))).toContain('{"children":[]}');
});

test('optional parameters and an optional body are left out, and a path segment is never ".."', () => {
  const operation = createOperation({
    parameters: [
      { key: 'folder', location: 'path', required: true, schema: { ...string, example: '..' } },
      { key: 'page', location: 'query', required: false, schema: integer },
    ],
    body: { required: false, media: [createMedia(object({ title: string }))] },
  });
  expect(createExampleCall(createSpec(), operation)).toEqual({ params: { folder: 'string' } });
});
