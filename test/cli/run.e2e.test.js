import { expect, test } from 'vitest';
import { reply, startApi } from '../support/api.js';
import { run } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { NOTES } from '../support/specs.js';

const DELETE_THREE = "for (const id of ['1', '2', '3']) await call('deleteNote', { id }); return 'done'";

async function runScript(code, flags = [], handler = undefined) {
  const api = await startApi(handler);
  const result = await run(['run', fileWith(NOTES), '-', '--base-url', api.url, ...flags], { input: code });
  return { ...result, routes: api.routes() };
}

test('prints the value to stdout and the logs to stderr, with a spec from the settings', async () => {
  const api = await startApi(() => ({ text: 'Hi' }));
  const script = fileWith("console.log('reading');\r\nreturn [(await call('getNote', { id: 1 })).text]", 'script.js');
  const result = await run(['run', script, '--base-url', api.url], { env: { OPENAPI_SCOUT_SPEC: fileWith(NOTES) } });
  expect(result).toEqual({ code: 0, stdout: '[\n  "Hi"\n]\n', stderr: 'reading\n' });
});

test('without a terminal, shows the plan and sends nothing', async () => {
  expect(await runScript(DELETE_THREE)).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/DELETE.*\/notes\/3.*Nothing was sent.*--yes/s),
    routes: [],
  });
});

test('--yes applies the plan', async () => {
  expect(await runScript(DELETE_THREE, ['--yes'])).toEqual({
    code: 0,
    stdout: 'done\n',
    stderr: expect.stringContaining('Applied 3 writes.'),
    routes: ['DELETE /notes/1', 'DELETE /notes/2', 'DELETE /notes/3'],
  });
});

test('a stopped plan says what was applied, and --yes does not cover the rest', async () => {
  const handler = ({ path }) => (path === '/notes/2' ? reply(409, { message: 'Locked' }) : {});
  expect(await runScript(DELETE_THREE, ['--yes'], handler)).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/Write 2: .*409: Locked.*Applied 1 write.*Not sent: 1/s),
    routes: ['DELETE /notes/1', 'DELETE /notes/2'],
  });
});

test('a script that throws shows its logs and its line', async () => {
  expect(await runScript("console.log('so far');\nthrow new Error('Odd')")).toMatchObject({
    code: 1,
    stderr: 'so far\nopenapi-scout: Line 2: Error: Odd\n',
  });
});

test.each([
  ['missing.js', 'Cannot read the script missing.js: there is no such file.'],
  ['-', 'Only one of the two can come from stdin.'],
])('the script %s, with a spec from stdin, is an error of usage', async (script, message) => {
  const result = await run(['run', '-', script], { input: JSON.stringify(NOTES) });
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
