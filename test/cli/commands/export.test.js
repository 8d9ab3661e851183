import { expect, test } from 'vitest';
import { guessFormat, restoreExactBounds } from '../../../src/cli/commands/export.js';

test.each([
  ['skills/pets/SKILL.md', 'skill'],
  ['skill.md', 'markdown'],
  ['API.MD', 'markdown'],
  ['api.html', 'html'],
  ['api.htm', 'html'],
  ['api.md.yaml', 'openapi'],
  ['', 'openapi'],
])('the output %j has the format %s', (fileName, expected) => {
  expect(guessFormat(fileName)).toBe(expected);
});

test.each([
  ['"maximum": 9223372036854776000,', '"maximum": 9223372036854775807,'],
  ['minimum: -9223372036854776000', 'minimum: -9223372036854775808'],
  ['exclusiveMaximum: 18446744073709552000', 'exclusiveMaximum: 18446744073709551615'],
  ['maximum: 1000000000000000000', 'maximum: 1000000000000000000'],
  ['example: 9223372036854776000', 'example: 9223372036854776000'],
])('%s is written as %s', (text, expected) => {
  expect(restoreExactBounds(text)).toBe(expected);
});
