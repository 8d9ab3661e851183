import { expect, test } from 'vitest';
import { findNearest, formatList, isMisspelling, suggest } from '../../src/base/suggestions.js';

test.each([
  ['perPage', ['page_size', 'per_page'], ['per_page']],
  ['naem', ['name', 'size'], ['name']],
  ['user', ['listUserRepositories', 'users'], ['users', 'listUserRepositories']],
  ['x', ['index'], []],
  ['item', ['item1', 'item1', 'item2', 'item3', 'item4'], ['item1', 'item2', 'item3']],
])('findNearest(%j, %j)', (given, candidates, expected) => {
  expect(findNearest(given, candidates)).toEqual(expected);
});

test.each([
  ['Per-Page', 'per_page', true],
  ['limt', 'limit', true],
  ['naem', 'name', true],
  ['id', 'ip', false],
  ['created_before', 'created_after', false],
])('%s is a misspelling of %s: %s', (given, name, expected) => {
  expect(isMisspelling(given, name)).toBe(expected);
});

test.each([
  [['color', 'size'], 'Did you mean color?'],
  [['size', 'size', 'weight'], 'The fields are size, weight.'],
  [[], 'There are no fields.'],
])('suggests from %j', (candidates, expected) => {
  expect(suggest('colour', candidates, 'fields')).toBe(expected);
});

test('formatList counts what it leaves out', () => {
  expect(formatList(['a', 'b'], 2)).toBe('a, b');
  expect(formatList(['a', 'b', 'c', 'd'], 2)).toBe('a, b and 2 more');
});
