import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseCallWords, splitWords } from '../../../src/cli/commands/explore-input.js';

test.each([
  ['  ', []],
  [' call  getPet\tid=1 ', ['call', 'getPet', 'id=1']],
  [`text="Buy milk" note='say "hi"'`, ['text=Buy milk', 'note=say "hi"']],
  [String.raw`"a \"b\" \\ \n"`, [String.raw`a "b" \ \n`]],
  ["name=''", ['name=']],
  ['{"text":"a b"} ["c"]', ['{"text":"a b"}', '["c"]']],
  ["what's new", ["what's", 'new']],
])('%j is split into %j', (line, expected) => {
  expect(splitWords(line)).toEqual(expected);
});

test('any words can be written in double quotes', () => {
  const quote = (word) => `"${word.replace(/["\\]/g, '\\$&')}"`;
  fc.assert(
    fc.property(fc.array(fc.string()), (words) => {
      expect(splitWords(words.map(quote).join(' '))).toEqual(words);
    }),
  );
});

test.each([
  ['getPet --dry-run id=1', ['getPet', 'id=1'], { dryRun: true }],
  ['--pages 2 listPets --select [].id', ['listPets'], { pages: '2', select: '[].id' }],
  ['addPet --content-type text/plain --body --dry-run', ['addPet'], { contentType: 'text/plain', body: '--dry-run' }],
  // At the prompt, every write is asked about.
  ['addPet --yes', ['addPet', '--yes'], {}],
])('the call %j', (line, args, flags) => {
  expect(parseCallWords(line.split(' '))).toEqual({ args, flags });
});
