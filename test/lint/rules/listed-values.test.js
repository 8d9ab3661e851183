import { expect, test } from 'vitest';
import { findListedValues } from '../../../src/lint/rules/listed-values.js';

test.each([
  ['Can be one of `all`, `selected`, or `none`.', ['all', 'selected', 'none']],
  ["Valid values: 'site-admin', 'user'.", ['site-admin', 'user']],
  ['Must be either on or off', ['on', 'off']],
  ['The order (allowed values are asc | desc).', ['asc', 'desc']],
  ['One of the following:\n- red\n- green', ['red', 'green']],
])('finds the values in %j', (description, values) => {
  expect(findListedValues(description)).toEqual(values);
});

test.each([
  'One of the modes that you have saved.',
  'One of red or green paints that are in stock.',
  'A comma-separated list. Valid values: red, green.',
  'One of red or green. Any other colour is allowed too.',
  'Valid values: red.',
])('finds none in %j', (description) => {
  expect(findListedValues(description)).toEqual([]);
});
