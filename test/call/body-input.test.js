import { expect, test } from 'vitest';
import { readBodyInput } from '../../src/call/body-input.js';
import { readMedia } from '../../src/catalog/media.js';
import { Spec } from '../../src/spec/spec.js';
import { binary, object, string } from '../support/specs.js';

const JSON_TYPE = 'application/json';
const JSON_PATCH = 'application/json-patch+json';
const MERGE_PATCH = 'application/merge-patch+json';
const BYTES = 'application/octet-stream';
const NOTE = object({ text: string });
const FILE = { base64: 'aGk=' };

/** `schemas` has a schema for each media type. Without it, the operation takes no body. */
function read(schemas, input, { required = false, skipChecks = false } = {}) {
  const content = Object.fromEntries(Object.entries(schemas ?? {}).map(([type, schema]) => [type, { schema }]));
  const operation = { id: 'op', body: schemas && { required, media: readMedia(content) } };
  return readBodyInput(new Spec({}), operation, input, skipChecks);
}

test.each([
  [{ [JSON_TYPE]: NOTE, 'text/plain': string }, { body: 'hello' }, 'text/plain'],
  [{ [JSON_TYPE]: NOTE, 'text/plain': string }, { body: '{"text": "a"}' }, JSON_TYPE],
  [{ 'text/plain': string, 'application/xml': string }, { body_text: ' <a/>' }, 'application/xml'],
  [{ [JSON_PATCH]: {}, [MERGE_PATCH]: NOTE }, { body: { text: 'a' } }, MERGE_PATCH],
  [{ [MERGE_PATCH]: NOTE, [JSON_PATCH]: {} }, { body: [{ op: 'remove', path: '/a' }] }, JSON_PATCH],
  [{ [JSON_TYPE]: NOTE, 'multipart/form-data': NOTE }, { body: { files: [FILE] } }, 'multipart/form-data'],
  [{ [JSON_TYPE]: NOTE, [BYTES]: binary }, { body: FILE }, BYTES],
  [{ [BYTES]: binary }, { body: FILE, content_type: 'image/png' }, 'image/png'],
  [{ 'text/*': string }, { body: 'a' }, 'text/plain'],
  [{ 'text/*': string }, { body: 'a', content_type: 'text/csv' }, 'text/csv'],
])('of %j, the input %j is sent as %s', (schemas, input, expected) => {
  expect(read(schemas, input).contentType).toBe(expected);
});

test.each([
  [{ [JSON_TYPE]: NOTE }, { body: '{"text":  "a"}' }, { value: { text: 'a' }, text: '{"text":  "a"}' }],
  [{ [JSON_TYPE]: NOTE }, { body: {}, body_text: '{"text": "a"}' }, { value: { text: 'a' } }],
  [{ [JSON_TYPE]: string }, { body: '"a"' }, { value: '"a"' }],
  [{ [JSON_TYPE]: string }, { body_text: '"a"' }, { value: 'a' }],
  [{ [JSON_TYPE]: {} }, { body: 'not JSON' }, { value: 'not JSON' }],
  [{ 'application/x-www-form-urlencoded': NOTE }, { body: 'text=a' }, { value: 'text=a' }],
  [{ [BYTES]: binary }, { body: '{"base64": "aGk="}' }, { value: FILE }],
  [{ [BYTES]: binary }, { body_text: '{"base64": "aGk="}' }, { value: '{"base64": "aGk="}' }],
])('for %j, the text in %j is read as %j', (schemas, input, expected) => {
  expect(read(schemas, input)).toMatchObject(expected);
});

test('an absent body is sent as an empty object only if an object is required', () => {
  expect(read(undefined, { body: {}, content_type: JSON_TYPE })).toBeUndefined();
  expect(read({ [JSON_TYPE]: NOTE }, {})).toBeUndefined();
  expect(read({ [JSON_TYPE]: NOTE }, {}, { required: true }).value).toEqual({});
  expect(() => read({ 'text/plain': string }, {}, { required: true })).toThrow('body is required (text/plain).');
});

test.each([
  [{ [JSON_TYPE]: NOTE }, { body: { a: 1 }, body_text: '{}' }, 'Both body and body_text are given.'],
  [{ [JSON_TYPE]: NOTE }, { body_text: '{a' }, 'body_text is not valid JSON'],
  [{ [JSON_TYPE]: NOTE }, { body: 'a', content_type: 'text/csv' }, 'op does not take text/csv.'],
  [{ [JSON_TYPE]: NOTE }, { body: 'a', content_type: 'a/b\r\nHost: c' }, 'is not a media type'],
  [undefined, { body: { a: 1 } }, 'op takes no body.'],
  [undefined, { content_type: 'text/csv' }, 'takes no content_type'],
])('for %j, the input %j is refused', (schemas, input, message) => {
  expect(() => read(schemas, input)).toThrow(message);
});

test.each([
  [undefined, { body: { a: 1 } }, JSON_TYPE],
  [undefined, { body: 'a' }, 'text/plain'],
  [{ [JSON_TYPE]: NOTE }, { body: 'a', content_type: 'text/csv' }, 'text/csv'],
])('without checks, %j takes %j as %s', (schemas, input, expected) => {
  expect(read(schemas, input, { skipChecks: true }).contentType).toBe(expected);
});
