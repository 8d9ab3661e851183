import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { looksLikeSpec, takeOperation } from '../../src/cli/arguments.js';

test.each([
  [['getPet', 'id=1'], 'getPet', ['id=1']],
  [['GET /pets/{id}', 'id=1'], 'GET /pets/{id}', ['id=1']],
  [['GET', '/pets/{id}', 'id=1'], 'GET /pets/{id}', ['id=1']],
  [['my-shop:get', '/pets'], 'my-shop:get /pets', []],
  [['pets/list', '/a'], 'pets/list', ['/a']],
  [[], '', []],
])('the operation of %j is %j', (args, operation, remainingArgs) => {
  expect(takeOperation(args)).toEqual({ operation, remainingArgs });
});

test.each([
  ['-', true],
  ['https://example.com/openapi.json', true],
  ['HTTP://example.com/openapi.YML?v=2', true],
  ['https://example.com/pets/1', false],
  ['pets.list', false],
  ['', false],
])('looksLikeSpec(%j) is %s', (argument, expected) => {
  expect(looksLikeSpec(argument)).toBe(expected);
});

test('an existing file looks like a spec only if its name has an extension', () => {
  const toPath = (name) => fileURLToPath(new URL(`../../${name}`, import.meta.url));
  expect(looksLikeSpec(toPath('package.json'))).toBe(true);
  expect(looksLikeSpec(toPath('LICENSE'))).toBe(false);
});
