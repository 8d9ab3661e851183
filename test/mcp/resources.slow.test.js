import { expect, test } from 'vitest';
import { overStdio } from '../support/clients.js';
import { fileWith } from '../support/files.js';
import { SPECS } from '../support/places.js';

test('resources, prompts and completions work on GitHub, within the limits', async () => {
  const { client } = await overStdio(
    [SPECS.github, '--instructions', fileWith('Prefer the acme organisation.', 'advice.md')],
    { client: 'SDK 1' },
  );
  expect(client.getInstructions()).toContain('Prefer the acme organisation.');
  expect((await client.listResourceTemplates()).resourceTemplates.map(({ uriTemplate }) => uriTemplate)).toEqual([
    'openapi://operations/{+id}',
    'openapi://schemas/{name}',
  ]);
  for (const [uri, wanted] of [
    ['overview', '"operations":1234'],
    ['operations/issues/create', 'POST /repos/{owner}/{repo}/issues'],
    ['schemas/repository', 'full_name'],
    ['schemas/issue?path=schema.user', 'login'],
  ]) {
    const [{ text }] = (await client.readResource({ uri: `openapi://${uri}` })).contents;
    expect(text).toContain(wanted);
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(8000);
  }
  const promptText = async (name, args) => (await client.getPrompt({ name, arguments: args })).messages[0].content.text;
  expect(await promptText('describe-api', {})).toContain('"name":"issues"');
  expect(await promptText('explore-endpoint', { operation: 'pulls/merge' })).toContain('merge_method');
  const completed = async (value) =>
    (
      await client.complete({
        ref: { type: 'ref/prompt', name: 'explore-endpoint' },
        argument: { name: 'operation', value },
      })
    ).completion.values[0];
  expect([await completed('pulls/mer'), await completed('merge pull request')]).toEqual(['pulls/merge', 'pulls/merge']);
});
