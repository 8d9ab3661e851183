import { expect, test } from 'vitest';
import { completeLine } from '../../../src/cli/commands/explore-completion.js';
import { createEngine } from './create-engine.js';

const engine = await createEngine();

test.each([
  [' s', ['search ', 'schema '], 's'],
  ['list ph', ['photos'], 'ph'],
  ['schema up', ['updatePet', 'uploadPhoto'], 'up'],
  ['call l', ['listPets'], 'l'],
  ['call listPets ', ['kind='], ''],
  ['call updatePet id=1 n', ['name='], 'n'],
  ['call unknown ', [], ''],
  ['schema listPets ', [], ''],
  ['search l', [], 'l'],
])('%j completes to %j', (line, completions, lastWord) => {
  expect(completeLine(engine, line)).toEqual([completions, lastWord]);
});
