import { expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.js';
import { exportSkill } from '../../src/export/skill.js';
import { NOTES, param, specOf } from '../support/specs.js';

async function getSkillText(spec, options) {
  const engine = await Engine.open({ spec, cacheDir: false, ...options }, { formatSettingName: (key) => key });
  return exportSkill(engine.apis.all[0]);
}

test.each([
  ['Café API (v2)', 'cafe-api-v2'],
  ['日本語', 'api'],
  [`${'a'.repeat(63)} b`, 'a'.repeat(63)],
])('the title %j gives the name %s', async (title, name) => {
  const lines = (await getSkillText({ ...NOTES, info: { title, version: '1' } })).split('\n');
  expect(lines.slice(0, 2)).toEqual(['---', `name: ${name}`]);
});

test.each([
  [{}, 'comes back as a preview'],
  [{ confirm: 'off' }, 'sent at once'],
  [{ readOnly: true }, 'read-only'],
])('with %j, it says that writes are "%s"', async (options, expected) => {
  expect(await getSkillText(NOTES, options)).toContain(expected);
});

test.each([{ confirm: 'off' }, { readOnly: true }])('with %j, it teaches scripts but no plan', async (options) => {
  const text = await getSkillText(NOTES, options);

  expect(text).toContain('For one call, `invoke_operation`. For anything more, `run_script`.');
  expect(text).not.toMatch(/confirm_operation|"confirmation"/);
});

test('a group shows three operations, with short paths first and deprecated ones last', async () => {
  const spec = specOf({
    'GET /old': { operationId: 'old', tags: ['pets'], deprecated: true },
    'GET /pets/toys/balls': { operationId: 'balls', summary: 'Balls', tags: ['pets'] },
    'GET /pets/toys': { operationId: 'toys', summary: 'Toys', tags: ['pets'] },
    'GET /pets': { operationId: 'pets', summary: 'List pets.', tags: ['pets'] },
  });
  expect(await getSkillText(spec)).toContain('- pets, 4: `pets` (List pets), `toys` (Toys), `balls` (Balls)\n');
});

test('it names the most common paging input, and the largest page size', async () => {
  const spec = specOf({
    'GET /a': { parameters: [param('offset', 'query')] },
    'GET /b': { parameters: [param('cursor', 'query'), param('limit', 'query', { type: 'integer', maximum: 100 })] },
    'GET /c': {
      parameters: [param('cursor', 'query')],
      responses: { 200: { description: 'OK', headers: { Link: {} } } },
    },
  });
  const text = await getSkillText(spec);

  expect(text).toContain('page by `cursor` and the Link header.');
  expect(text).toContain('Set `limit` to 100 first.');
  expect(await getSkillText(specOf({ 'GET /a': {} }))).toContain('no paging parameters');
});
