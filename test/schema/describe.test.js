import { expect, test } from 'vitest';
import { describeOperation, describePart } from '../../src/schema/describe.js';
import { binary, createMedia, createOperation, createSpec, integer, object, requiredBody, string } from './helpers.js';

const MAX_RESULT_BYTES = 8000;
const spec = createSpec();
const note = object({ title: string }, { required: ['title'] });
const countBytes = (result) => Buffer.byteLength(JSON.stringify(result));

function readAllPages(operation, path, format) {
  const pages = [describePart(spec, operation, path, format)];
  while (pages.at(-1).next) pages.push(describePart(spec, operation, path, format, pages.at(-1).next));
  return pages;
}

test('an overview has the parameters, the body, the response and an example', () => {
  const operation = createOperation({
    parameters: [{ key: 'draft', location: 'query', required: false, schema: { type: 'boolean' } }],
    body: requiredBody(createMedia(note)),
    success: { media: [createMedia(object({ id: { ...integer, description: 'Not shown.' } }))] },
  });

  expect(describeOperation(spec, operation, 'text')).toEqual({
    id: 'createNote',
    route: 'POST /notes',
    description: 'Create a note',
    mutating: true,
    params: '{draft?: boolean}',
    body: '{title: string}',
    returns: '{id?: integer}',
    example: { body: { title: 'string' } },
  });
});

test.each([
  ['Saves it.', 'Create a note. Saves it.'],
  ['Create a note in a <b>folder</b>.', 'Create a note in a folder.'],
])('the description %j is shown as %j', (description, shown) => {
  expect(describeOperation(spec, createOperation({ description }), 'text').description).toBe(shown);
});

test('a response that is a file is described by its media type', () => {
  const operation = createOperation({ success: { media: [createMedia(binary, 'image/png', 'binary')] } });
  expect(describeOperation(spec, operation, 'text').returns).toBe('unknown // image/png');
});

test('another media type is folded only if its schema differs', () => {
  const xml = createMedia(object({ text: string }), 'text/xml', 'text');
  const operation = createOperation({ body: requiredBody(createMedia(note), createMedia(note, 'text/json'), xml) });

  expect(describeOperation(spec, operation, 'text')).toMatchObject({
    content_types: ['application/json', 'text/json', 'text/xml'],
    folded: ['body(text/xml)'],
  });
  expect(describePart(spec, operation, 'body(text/xml)', 'text').schema).toBe('{text?: string}');
});

test.each(['text', 'json-schema'])('in %s, the pages of a large body fit and hold every field once', (format) => {
  const names = Array.from({ length: 100 }, (_, index) => `field_${String(index).padStart(200, '0')}`);
  const schema = object(Object.fromEntries(names.map((name) => [name, string])));
  const operation = createOperation({ body: requiredBody(createMedia(schema)) });

  const overview = describeOperation(spec, operation, format);
  const pages = readAllPages(operation, 'body', format);

  expect(overview.folded).toEqual(['body']);
  expect(JSON.stringify(pages).match(/field_\d+/g)).toEqual(names);
  for (const result of [overview, ...pages]) expect(countBytes(result)).toBeLessThanOrEqual(MAX_RESULT_BYTES);
});

test('a long description of a field is folded, and its pages hold all of it', () => {
  const description = 'Größe 😀. '.repeat(1500).trim();
  const operation = createOperation({ body: requiredBody(createMedia(object({ size: { description } }))) });
  const pages = readAllPages(operation, 'body.size#description', 'text');

  expect(describePart(spec, operation, 'body.size', 'text').folded).toEqual(['body.size#description']);
  expect(pages.map((page) => page.schema).join('')).toBe(description);
  for (const page of pages) expect(countBytes(page)).toBeLessThanOrEqual(MAX_RESULT_BYTES);
});

test.each([
  ['bodyy.title', 'createNote has no part "bodyy.title".'],
  ['params', 'createNote has no part "params".'],
  [`body${'.title'.repeat(400)}`, 'The path is too long.'],
])('a wrong path is refused (%#)', (path, message) => {
  const operation = createOperation({ body: requiredBody(createMedia(note)) });
  expect(() => describePart(spec, operation, path, 'text')).toThrow(message);
});
