import { expect, test } from 'vitest';
import { listArguments, readArguments, TOOL_ARGUMENTS } from '../../src/engine/arguments.js';

const readInvoke = (args) => readArguments({ operation: 'op', ...args }, TOOL_ARGUMENTS.invoke);
const nest = (depth) => `${'['.repeat(depth)}${']'.repeat(depth)}`;

test.each([
  ['a number as text', { pages: '5' }, { pages: 5 }],
  ['a flag as text', { dry_run: 'TRUE' }, { dry_run: true }],
  ['a flag that is false', { dry_run: false }, { dry_run: false }],
  ['an object as text', { params: '{"id": 1}' }, { params: { id: 1 } }],
  ['a number for a text', { cursor: 7 }, { cursor: '7' }],
  ['a big integer', { params: '{"id": 12345678901234567890}' }, { params: { id: 12345678901234567890n } }],
  ['a list as body_text', { body_text: [1, 2n] }, { body_text: '[1,2]' }],
  ['a text as body', { body: '{"a": 1}' }, { body: '{"a": 1}' }],
  ['unused arguments', { select: '', cursor: null, pages: undefined, unknown: false }, {}],
  ['each as text', { each: '[{"params": "{\\"id\\": 1}", "body": null}]' }, { each: [{ params: { id: 1 } }] }],
  ['an input as text', { each: ['{"body": {"a": 1}}'] }, { each: [{ body: { a: 1 } }] }],
])('%s is accepted', (_name, given, expected) => {
  expect(readInvoke(given)).toStrictEqual({ operation: 'op', ...expected });
});

test.each([
  [{ operation: '' }, 'operation is required.'],
  [{ operation: {} }, 'operation must be a string.'],
  [{ pages: 1.5 }, 'pages must be a whole number.'],
  [{ dry_run: 1 }, 'dry_run must be true or false.'],
  [{ params: '[1]' }, 'params must be an object.'],
  [{ each: {} }, 'each must be a list'],
  [{ each: [{}, 5] }, 'each[1] must be an object.'],
  [{ each: [{ id: 1 }] }, /^each\[0\]\.id is not an argument\..* inside params or body\.$/],
  [JSON.parse('{"__proto__": {"dry_run": true}}'), '__proto__ is not an argument.'],
  [{ id: 1, pages: 'x', each: [{ q: 1, params: 1 }] }, /^id is not .*\.q is not .*\.params must .*pages must/],
])('%j is refused with %s', (given, message) => {
  expect(() => readInvoke(given)).toThrow(message);
});

test('a misspelt argument is not also reported as missing', () => {
  expect(() => readArguments({ qeury: 'a' }, TOOL_ARGUMENTS.search)).toThrow(
    /^qeury is not an argument\. Did you mean query\?$/,
  );
});

test('arguments may be absent, but must not be a list', () => {
  expect(readArguments(undefined, TOOL_ARGUMENTS.list)).toEqual({});
  expect(() => readArguments([], TOOL_ARGUMENTS.list)).toThrow('The arguments must be an object.');
});

test('__proto__ inside params is an ordinary name', () => {
  const { params } = readInvoke({ params: '{"__proto__": {"id": 1}}' });
  expect(Object.keys(params)).toEqual(['__proto__']);
  expect(params.id).toBeUndefined();
});

test.each([
  ['a body', { body: JSON.parse(nest(101)) }],
  ['a body as text', { body_text: nest(102) }],
  ['the body of an input', { each: [{ body: nest(102) }] }],
])('%s that is nested too deep is refused', (_name, given) => {
  expect(() => readInvoke(given)).toThrow('nested more than 100 levels deep');
});

test('arguments over 16 MB are refused', () => {
  expect(() => readInvoke({ body_text: 'x'.repeat(16 * 1024 * 1024) })).toThrow('larger than 16 MB');
});

test('every argument declares one plain type', () => {
  expect(listArguments(TOOL_ARGUMENTS.search).slice(0, 2)).toEqual([
    { name: 'query', type: { type: 'string' }, isRequired: true },
    { name: 'limit', type: { type: 'integer' }, isRequired: false },
  ]);
  const allArguments = Object.values(TOOL_ARGUMENTS).flatMap(listArguments);
  expect(allArguments.filter(({ type }) => typeof type?.type !== 'string')).toEqual([]);
});
