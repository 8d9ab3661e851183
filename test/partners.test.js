import { join } from 'node:path';
import { expect, test } from 'vitest';
import { freePort, startApi } from './support/api.js';
import { run, runProgram, startProgram } from './support/command.js';
import { fileWith, folderWith } from './support/files.js';
import { createScout, send } from './support/library.js';
import { CLI, installed, SPECS } from './support/places.js';
import { everyId } from './support/walk.js';

test.each([
  ['GitHub', SPECS.github, ['--tag', 'issues,pulls,gists']],
  ['Twilio', SPECS.twilio, ['--path', '/**/Messages**,/**/Calls**']],
])("Prism accepts the requests made from %s's examples", { timeout: 300_000 }, async (_name, original, filters) => {
  const spec = join(folderWith(), 'spec.json');
  expect((await run(['export', original, ...filters, '--output', spec])).code).toBe(0);
  const port = String(await freePort());
  await startProgram(
    process.execPath,
    [
      installed('@stoplight/prism-cli/dist/index.js'),
      'mock',
      spec,
      '--host',
      '127.0.0.1',
      '--port',
      port,
      '--multiprocess=false',
    ],
    /Prism is listening/,
  );
  const scout = await createScout({ spec, baseUrl: `http://127.0.0.1:${port}`, basic: 'user:password' });
  const refused = [];
  const ids = everyId(scout);
  for (const operation of ids)
    await send(scout, { operation, ...scout.describe({ operation }).example }).catch((error) =>
      refused.push(`${operation}: ${error.message}`),
    );
  expect(refused).toEqual([]);
  expect(ids.length).toBeGreaterThanOrEqual(original === SPECS.github ? 100 : 20);
  // The judge does refuse a wrong request.
  const careless = await createScout({ spec, baseUrl: `http://127.0.0.1:${port}`, validate: false });
  const wrong = ids.find((operation) => scout.describe({ operation }).example.body);
  await expect(
    send(careless, { operation: wrong, ...scout.describe({ operation: wrong }).example, body: {} }),
  ).rejects.toThrow(/answered 4/);
});

test("MCP Inspector's --cli lists the tools, searches, reads a schema, invokes a read and previews a write", {
  timeout: 300_000,
}, async () => {
  const api = await startApi(() => ({ login: 'octocat' }));
  const server = {
    command: process.execPath,
    args: [CLI, SPECS.github, '--base-url', api.url],
    env: { OPENAPI_SCOUT_CACHE_DIR: process.env.OPENAPI_SCOUT_CACHE_DIR },
  };
  const config = fileWith({ mcpServers: { scout: server } }, 'mcp.json');
  const inspect = async (...args) => {
    const { stdout, stderr } = await runProgram(
      installed('.bin/mcp-inspector'),
      ['--cli', '--config', config, '--server', 'scout', '--method', ...args],
      { env: { HOME: folderWith() } },
    );
    expect(stdout, stderr).not.toBe('');
    return JSON.parse(stdout);
  };
  const call = async (name, ...args) =>
    JSON.parse((await inspect('tools/call', '--tool-name', name, '--tool-arg', ...args)).content[0].text);
  expect((await inspect('tools/list')).tools).toHaveLength(6);
  expect((await call('search_operations', 'query=create issue', 'limit=1')).results).toMatchObject([
    { id: 'issues/create' },
  ]);
  expect((await call('get_operation_schema', 'operation=issues/create')).mutating).toBe(true);
  expect((await call('invoke_operation', 'operation=users/get-authenticated')).data).toEqual({ login: 'octocat' });
  expect(
    (
      await call(
        'invoke_operation',
        'operation=issues/create',
        'params={"owner":"a","repo":"b"}',
        'body={"title":"Hi"}',
      )
    ).confirmation.request.body,
  ).toEqual({ title: 'Hi' });
  expect(api.routes()).toEqual(['GET /user']);
});
