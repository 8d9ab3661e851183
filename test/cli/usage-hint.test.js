import { expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { suggestArgumentFix, suggestCommand } from '../../src/cli/usage-hint.js';

const program = createProgram();

test.each([
  ['call', '--api-key', 'That setting has no flag. Set the variable OPENAPI_SCOUT_API_KEY.'],
  ['list', '--token=abc', 'That setting has no flag. Set the variable OPENAPI_SCOUT_TOKEN.'],
  ['list', '--readonly', 'Did you mean --read-only?'],
  ['call', '--owner', 'To pass a parameter, write owner=value.'],
  ['list', '--owner', undefined],
  // The help of `serve` has this flag, so Commander suggests it.
  ['serve', '--readonly', undefined],
])('%s with the unknown flag %s', (command, flag, expected) => {
  expect(suggestArgumentFix(`error: unknown option '${flag}'`, [command, 'spec.json', flag], program)).toBe(expected);
});

test.each([
  [['spec.json', 'search', 'pets'], 'The command goes first: openapi-scout search <spec> ...'],
  [['spec.json', 'other.json'], undefined],
])('too many arguments: %j', (args, expected) => {
  expect(suggestArgumentFix("error: too many arguments for 'serve'.", args, program)).toBe(expected);
});

test.each([
  ['serch', 'Did you mean the command "search"?'],
  ['search', undefined],
  ['search.json', undefined],
  ['petstore', undefined],
])('the first argument %j', (argument, expected) => {
  expect(suggestCommand(argument, program)).toBe(expected);
});
