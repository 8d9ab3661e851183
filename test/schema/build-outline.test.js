import { expect, test } from 'vitest';
import { buildOutline } from '../../src/schema/build-outline.js';
import { printText } from '../../src/schema/print-text.js';
import { array, createShape, integer, object, ref, string } from './helpers.js';

const LIMITS = { maxDepth: 1, maxCommentChars: 0, maxEnumChars: 100, maxMembers: 100 };
const item = object({ id: integer });
const Node = object({ next: ref('Node') });

function outline(schema, { direction = 'request', range, ...limits } = {}) {
  const options = { path: 'root', direction, range, limits: { ...LIMITS, ...limits } };
  return buildOutline(createShape(schema, { Node }), options);
}

test.each([
  {
    name: 'a required field comes first and is shown deeper',
    schema: object({ a: item, b: item, c: string }, { required: ['b'] }),
    text: '{b: {id?: integer}, a?: {…}, c?: string}',
    folded: ['root.a'],
  },
  {
    name: 'a request hides readOnly fields',
    schema: object({ id: { readOnly: true }, password: { writeOnly: true } }),
    text: '{password?: unknown}',
  },
  {
    name: 'a response hides writeOnly fields',
    schema: object({ id: { readOnly: true }, password: { writeOnly: true } }),
    options: { direction: 'response' },
    text: '{id?: unknown}',
  },
  {
    name: 'the items of a list response are shown',
    schema: object({ data: array(item), meta: object({ total: integer }) }),
    options: { direction: 'response' },
    text: '{data?: {id?: integer}[], meta?: {…}}',
    folded: ['root.meta'],
  },
  {
    name: 'links are the first fields that a response loses',
    schema: object({ forks_url: string, id: integer, name: string }),
    options: { direction: 'response', maxMembers: 2 },
    text: '{id?: integer, name?: string, …1 more}',
    folded: ['root'],
  },
  {
    name: 'recursion is folded at any depth limit',
    schema: ref('Node'),
    options: { maxDepth: 50 },
    text: '{next?: {…}}',
    folded: ['root.next'],
  },
  {
    name: 'a long enum is cut',
    schema: { enum: ['a', 'b', 'c'] },
    options: { maxEnumChars: 8 },
    text: "'a'|'b'|…1 more",
    folded: ['root'],
  },
  {
    name: 'a range selects top-level members',
    schema: object({ a: string, b: string, c: string }),
    options: { range: { start: 1, count: 1 } },
    text: '{b?: string}',
  },
])('$name', ({ schema, options, text, folded = [] }) => {
  const result = outline(schema, options);

  expect(printText(result.outline, 'compact')).toBe(text);
  expect(result.foldedPaths).toEqual(folded);
});

test('there is no outline for thousands of fields', () => {
  const properties = Object.fromEntries(Array.from({ length: 2000 }, (_, index) => [`field${index}`, string]));
  expect(outline(object(properties), { maxMembers: 2000 })).toBeUndefined();
});
