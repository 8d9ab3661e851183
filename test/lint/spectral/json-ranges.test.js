import parsers from '@stoplight/spectral-parsers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { JsonRangeFinder } from '../../../src/lint/spectral/json-ranges.js';

function listPaths(value, path = []) {
  if (typeof value !== 'object' || value === null) return [path];
  return [path, ...Object.entries(value).flatMap(([key, member]) => listPaths(member, [...path, key]))];
}

const { object: anyObject } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(1, 'text', true, null), tie('object'), tie('array')),
  array: fc.array(tie('value'), { maxLength: 3 }),
  object: fc.dictionary(fc.constantFrom('a', 'long key', '200'), tie('value')),
}));

test("every range is the one that Spectral's parser gives", () => {
  fc.assert(
    fc.property(anyObject, fc.constantFrom(0, 2), (value, indent) => {
      const text = JSON.stringify(value, null, indent);
      const paths = listPaths(value);
      const finder = new JsonRangeFinder(text);
      const ranges = paths.map((path) => finder.requestRange(path));
      finder.fillRanges();

      const parsed = parsers.Yaml.parse(text);
      expect(ranges).toEqual(paths.map((path) => parsers.Yaml.getLocationForJsonPath(parsed, path).range));
    }),
  );
});

test('finds a key that is repeated in one object', () => {
  const finder = new JsonRangeFinder('[{"a": 1}, {"a": 1,\n  "a": 2}]');

  expect(finder.fillRanges().duplicateKeys).toEqual([
    { path: [1, 'a'], range: { start: { line: 1, character: 2 }, end: { line: 1, character: 5 } } },
  ]);
});
