import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLooseJson, parsePlainJson } from '../../src/spec/parse-json.js';

test('the fast parser keeps characters that cross the edge of a 4096-byte chunk', () => {
  fc.assert(
    fc.property(fc.integer({ min: 4070, max: 4100 }), fc.string({ unit: 'binary' }), (padding, text) => {
      const document = { a: `${'x'.repeat(padding)}${text}`.repeat(2) };
      expect(parsePlainJson(Buffer.from(JSON.stringify(document)))).toEqual(document);
    }),
  );
});

test.each([
  ['an array', Buffer.from('[1]')],
  ['a trailing comma', Buffer.from('{"a": 1,}')],
  ['a byte order mark', Buffer.from('\ufeff{}')],
  ['Latin-1', Buffer.from('{"a": "é"}', 'latin1')],
])('the fast parser leaves %s to the other parsers', (_case, bytes) => {
  expect(parsePlainJson(bytes)).toBeUndefined();
});

test.each([
  ['a missing comma', '{\n  "a": 1\n  "b": 2\n}', 'spec:3:3: not valid JSON: comma expected.'],
  ['a file that is cut off', '{"a": [1,', 'spec:1:10: the JSON stops before its end.'],
  ['text after the end', '{} {', 'spec:1:4: not valid JSON: end of file expected.'],
  ['deep nesting', '['.repeat(100_000), 'spec is nested more than 200 levels deep.'],
])('reports %s', async (_case, text, message) => {
  await expect(parseLooseJson(text, 'spec')).rejects.toMatchObject({ code: 'invalid_spec', message });
});
