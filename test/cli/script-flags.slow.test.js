import { expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { overStdio } from '../support/clients.js';
import { fileWith } from '../support/files.js';
import { serving } from '../support/notes-server.js';
import { specOf } from '../support/specs.js';

const listTools = async (client) => (await client.listTools()).tools;
const findRunScript = (tools) => tools.find(({ name }) => name === 'run_script');

test('--confirm off applies a plan at once, and the tool says that it is destructive', async () => {
  const { api, client, call } = await serving(['--confirm', 'off']);
  expect(findRunScript(await listTools(client)).annotations).toMatchObject({
    readOnlyHint: false,
    destructiveHint: true,
  });

  const code = "const made = await call('createNote', {}, { text: 'a' }); return made.ok";
  expect(await call('run_script', { code })).toEqual({ applied: 1, data: true, result: expect.any(String) });
  expect(api.routes()).toEqual(['POST /notes']);
});

test('--no-scripts removes the tool, and every mention of it', async () => {
  const { client, raw } = await serving(['--no-scripts']);
  expect(JSON.stringify([await listTools(client), client.getInstructions()])).not.toContain('run_script');
  await expect(raw('run_script', { code: 'return 1' })).rejects.toThrow('run_script');
});

test.each([
  [121, true],
  [122, false],
])('--tools all gives each of %i operations a tool. run_script fits too: %s', async (count, hasScripts) => {
  const routes = Array.from({ length: count }, (_, index) => [`POST /a${index}`, { operationId: `a${index}` }]);
  const spec = fileWith(specOf(Object.fromEntries(routes)));
  const { client, log } = await overStdio([spec, '--tools', 'all', '--base-url', (await startApi()).url]);

  const tools = await listTools(client);
  expect([tools.length, findRunScript(tools) !== undefined]).toEqual([128, hasScripts]);
  expect(client.getInstructions().includes('run_script')).toBe(hasScripts);
  expect(log().includes('run_script is left out')).toBe(!hasScripts);
});
