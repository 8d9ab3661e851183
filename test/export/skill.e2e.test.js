import { expect, test } from 'vitest';
import { DEMO_SPEC } from '../../src/demo/spec.js';
import { overStdio } from '../support/clients.js';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';

/** The code blocks of the skill of the demo API, by their language. */
async function getCodeBlocks(...flags) {
  const { stdout } = await run(['export', fileWith(DEMO_SPEC), '--format', 'skill', ...flags]);
  const blocks = [...stdout.matchAll(/^```(\w+)\n(.*?)\n```$/gms)];
  return Object.fromEntries(blocks.map(([, language, code]) => [language, code]));
}

test("the skill's script gives the plan that the skill shows, and its summary confirms it", async () => {
  const [{ js, json }, { call, confirm }] = await Promise.all([getCodeBlocks(), overStdio(['serve', '--demo'])]);
  const shown = JSON.parse(json);

  const result = await call('run_script', { code: js });
  const { token } = result.confirmation;
  expect(result).toMatchObject({ ...shown, confirmation: { ...shown.confirmation, token } });
  expect(await confirm({ token, summary: shown.confirmation.summary })).toMatchObject({ applied: 2, data: 49 });
});

test('the script in the skill of a read-only API runs on a read-only server', async () => {
  const [{ js }, { call }] = await Promise.all([
    getCodeBlocks('--read-only'),
    overStdio(['serve', '--demo', '--read-only']),
  ]);

  expect(await call('run_script', { code: js })).toEqual({ data: [[]] });
});
