import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { readCallArguments } from '../../../src/cli/commands/call-arguments.js';
import { createEngine } from './create-engine.js';

const engine = await createEngine();

const folder = mkdtempSync(join(tmpdir(), 'scout-arguments-'));
afterAll(() => rmSync(folder, { recursive: true }));

const FILE = join(folder, 'cat.png');
writeFileSync(FILE, 'cat');
const UPLOAD = { base64: 'Y2F0', name: 'cat.png' };

test.each([
  ['a parameter wins over a field of the same name', ['id=1', 'name=a=b'], { id: '1' }, { name: 'a=b' }],
  ['a repeated name is a list', ['id=1', 'id=2'], { id: ['1', '2'] }, undefined],
  ['one value is a list if the field takes one', ['tags=a'], {}, { tags: ['a'] }],
  ['a JSON list is not put into another list', ['tags=["a"]'], {}, { tags: '["a"]' }],
  ['a misspelt field goes into the body', ['nmae=a'], {}, { nmae: 'a' }],
  ['an unknown name is a parameter', ['colour=red'], { colour: 'red' }, undefined],
  ['only a binary field reads @file', [`photo=@${FILE}`, 'name=@cat'], {}, { photo: UPLOAD, name: '@cat' }],
])('%s', async (_title, inputs, params, body) => {
  expect(await readCallArguments(engine, ['updatePet', ...inputs], {})).toEqual({
    operation: 'updatePet',
    params,
    body,
  });
});

test.each([
  ['--body stays text', ['updatePet'], { body: '{"name": 1.0}' }, { body_text: '{"name": 1.0}' }],
  ['--body reads @file', ['updatePet'], { body: `@${FILE}` }, { body_text: 'cat' }],
  ['a binary --body is an upload', ['uploadPhoto'], { body: `@${FILE}` }, { body: UPLOAD }],
  [
    'name=value wins over --body',
    ['updatePet', 'name=b'],
    { body: '{"name": "a", "tags": []}' },
    { body: { name: 'b', tags: [] } },
  ],
  [
    'the other flags are passed on',
    ['listPets'],
    { each: `@${FILE}`, contentType: 'a/b', select: 'id', pages: '2' },
    { each: 'cat', content_type: 'a/b', select: 'id', pages: '2' },
  ],
])('%s', async (_title, args, flags, expected) => {
  expect(await readCallArguments(engine, args, flags)).toEqual({ operation: args[0], params: {}, ...expected });
});

test.each([
  [[], {}, 'No operation was given.'],
  [['listPets', 'cat'], {}, '"cat" is not of the form name=value.'],
  [['listPets', '=cat'], {}, '"=cat" is not of the form name=value.'],
  [['updatePet', 'name=a'], { body: '[]' }, '--body is not a JSON object'],
  [['updatePet', 'photo=@missing.png'], {}, 'Cannot read the file missing.png: there is no such file.'],
])('%j with %j is refused', async (args, flags, message) => {
  await expect(readCallArguments(engine, args, flags)).rejects.toThrow(message);
});
