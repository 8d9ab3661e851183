import { expect, test } from 'vitest';
import { checkYamlLimits, parseYaml } from '../../src/spec/parse-yaml.js';

/** Each level holds the one before it twice. */
function createAliasBomb(levels) {
  const lines = ['a0: &a0 [1, 1]'];
  for (let level = 1; level <= levels; level++) lines.push(`a${level}: &a${level} [*a${level - 1}, *a${level - 1}]`);
  return lines.join('\n');
}

test.each([
  ['a merge key', 'a: &a {b: 1, c: 1}\nd: {<<: *a, c: 2}', { a: { b: 1, c: 1 }, d: { b: 1, c: 2 } }],
  ['a date as text', 'a: 2022-11-15', { a: '2022-11-15' }],
  ['the booleans of YAML 1.1 as text', 'a: [yes, no, on]', { a: ['yes', 'no', 'on'] }],
  ['an explicit tag', 'a: !!str 1', { a: '1' }],
  ['an extra --- at each end', '---\n---\na: 1\n---\n', { a: 1 }],
  ['an empty file', '', undefined],
])('reads %s', async (_case, text, expected) => {
  expect(await parseYaml(text, 'spec')).toEqual(expected);
});

test.each([
  ['a closing bracket at the indentation of its key', 'a: [\n  1\n]', { a: [1] }],
  ['a flow mapping that is not indented', 'a:\n  b: {\n  c: 1\n  }', { a: { b: { c: 1 } } }],
  ['a quoted string whose second line is not indented', 'a: "one\ntwo"', { a: 'one two' }],
  ['a comment with no space before it', 'a: "b"#note', { a: 'b' }],
])('accepts %s, although strict YAML does not', async (_case, text, expected) => {
  expect(await parseYaml(text, 'spec')).toEqual(expected);
});

test.each([
  ['two documents', 'a: 1\n---\nb: 2', '"---" splits it into 2 documents'],
  ['a tab as indentation', 'a:\n\tb: 1', 'spec:2:1: not valid YAML'],
  ['a custom tag', 'a: !include b.yaml', 'not valid YAML: unknown'],
  ['an alias bomb', createAliasBomb(30), 'aliases expand to more than 20,000,000 values'],
  ['an alias that contains itself', 'a: &a [*a]', 'aliases expand to more than 20,000,000 values'],
])('refuses %s', async (_case, text, message) => {
  await expect(parseYaml(text, 'spec')).rejects.toThrow(message);
});

test('a syntax error keeps the error of the parser as its cause', async () => {
  await expect(parseYaml('a: b: c', 'spec')).rejects.toHaveProperty('cause.name', 'YAMLException');
});

test('checkYamlLimits ignores a syntax error only if there are few aliases', async () => {
  await expect(checkYamlLimits(`a: b: c\n${createAliasBomb(10)}`, 'spec')).resolves.toBeUndefined();
  await expect(checkYamlLimits(`a: b: c\n${createAliasBomb(11)}`, 'spec')).rejects.toThrow('not valid YAML');
  await expect(checkYamlLimits('a: &a [*a]', 'spec')).rejects.toThrow('aliases expand');
});
