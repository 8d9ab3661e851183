import { expect, test } from 'vitest';
import { describeChanges } from '../../src/script/changes.js';

const base64 = (text) => Buffer.from(text).toString('base64');
const LONG = 'word '.repeat(60);
const CONTEXT = 'word '.repeat(6);

test.each([
  ['a field', { state: 'open', title: 'a' }, { state: 'closed', title: 'a' }, ['state: "open" -> "closed"']],
  ['a field that the resource lacks', { id: 1 }, { message: 'Fix' }, []],
  ['nested fields', { meta: { a: 1 } }, { meta: { a: 2, b: null } }, ['meta.a: 1 -> 2', 'meta.b: (not set) -> null']],
  ['a list', { tags: ['a'] }, { tags: [] }, ['tags: ["a"] -> []']],
  ['a word that is also base64', { name: 'dGVzdA==' }, { name: 'dGV4dA==' }, ['name: "dGVzdA==" -> "dGV4dA=="']],
  ['a name with a line break', { 'a\nb': 1 }, { 'a\nb': 2 }, ['"a\\nb": 1 -> 2']],
  [
    'base64 that is wrapped, as GitHub gives it',
    { encoding: 'base64', content: base64('a\nb\nç\nd\ne\n').replace(/.{4}/g, '$&\n') },
    { content: base64('a\nb\nC\nd\ne\n') },
    ['content (base64):', '@@ line 2', ' b', '-ç', '+C', ' d'],
  ],
  [
    'the end of a long line',
    { text: `${LONG}old` },
    { text: `${LONG}new` },
    ['text:', '@@ line 1', `-…${CONTEXT}old`, `+…${CONTEXT}new`],
  ],
  [
    'the end of a long list',
    { tags: [`${LONG}a`] },
    { tags: [`${LONG}b`] },
    [`tags: …${CONTEXT}a"] -> …${CONTEXT}b"]`],
  ],
])('%s', (_name, resource, body, lines) => {
  expect(describeChanges(resource, body)).toEqual(lines);
});

test('a long diff says how much it leaves out', () => {
  const lines = describeChanges({ text: 'old\n'.repeat(50) }, { text: 'new\n'.repeat(50) });
  expect(lines.slice(-2)).toEqual(['+new', '(41 more lines not shown)']);
});
