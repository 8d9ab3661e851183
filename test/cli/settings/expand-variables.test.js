import { expect, test } from 'vitest';
import { VariableExpander } from '../../../src/cli/settings/expand-variables.js';

const LONG_VALUE = 'abcdefghijklmnopqrstuvwxyz0123456789';
const VARIABLES = { A: 'one', EMPTY: '', NESTED: `\${A}`, MY_TOKEN: 'abc', MEDIUM: '12345678', LONG: LONG_VALUE };

test.each([
  [`\${A}-\${A}`, 'one-one'],
  [`$\${A} $\${UNSET}`, `\${A} \${UNSET}`],
  [`$A \${1} \${A`, `$A \${1} \${A`],
  [`\${NESTED}`, `\${A}`],
])('%s gives %s', (text, expected) => {
  expect(new VariableExpander(VARIABLES).expand(text, 'scope')).toBe(expected);
});

test.each(['UNSET', 'EMPTY'])('the variable %s is reported as not set', (name) => {
  expect(() => new VariableExpander(VARIABLES).expand(`\${${name}}`, '--header')).toThrow(
    `--header needs the variable ${name}, which is not set.`,
  );
});

test.each([
  ['scope', `\${MY_TOKEN}`, ['abc']],
  ['scope', `\${LONG}`, []],
  ['--header', `\${LONG}`, [LONG_VALUE]],
  ['OPENAPI_SCOUT_HEADER', `\${LONG}`, [LONG_VALUE]],
  ['--header', `\${A}`, []],
  ['scout.yaml: baseUrl', `https://\${LONG}.example.com`, []],
  ['scout.yaml: baseUrl', `https://example.com/\${LONG}`, [LONG_VALUE]],
  ['scout.yaml: baseUrl', `https://example.com/\${MEDIUM}`, []],
  ['scout.yaml: baseUrl', `https://example.com/?a=\${MEDIUM}&b=\${A}`, ['12345678']],
])('in %s, %s has the secrets %j', (location, text, expected) => {
  const expander = new VariableExpander(VARIABLES);
  expander.expand(text, location);
  expect(expander.secrets).toEqual(expected);
});
