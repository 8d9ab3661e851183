import { expect, test } from 'vitest';
import { startApi } from '../support/api.js';
import { runProgram } from '../support/command.js';
import { fileWith, folderWith } from '../support/files.js';
import { CLI, installed, SPECS } from '../support/places.js';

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
  expect((await inspect('tools/list')).tools).toHaveLength(7);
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
