import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

const REQUESTS = [
  {
    id: 1,
    method: 'initialize',
    params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 'build', version: '1' } },
  },
  { id: 2, method: 'tools/list' },
  { id: 3, method: 'tools/call', params: { name: 'search_operations', arguments: { query: 'list tickets' } } },
];

// `execArgv` is emptied because commander reads the arguments differently when it sees Node's `-e` option.
const PROGRAM = `
  process.argv = [process.execPath, 'cli', '--demo', '--log-level', 'error'];
  process.execArgv = [];
  const { mainScript, codeCachePath } = require('./dist/cli.cjs');
  process.on('exit', () => require('node:fs').writeFileSync(codeCachePath, mainScript.createCachedData()));
`;

/**
 * Saves the code that V8 compiles for dist/main.cjs. V8 compiles a function only when it first runs, so the command
 * serves one search before the cache is saved.
 */
export async function writeCodeCache() {
  const running = promisify(execFile)(process.execPath, ['-e', PROGRAM], { env: getCleanEnvironment() });
  for (const request of REQUESTS) {
    running.child.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', ...request })}\n`);
  }
  running.child.stdin.end();
  await running;
}

/** The developer's settings could change what the command does, and V8 refuses a cache made with other V8 options. */
function getCleanEnvironment() {
  const variables = Object.entries(process.env);
  return Object.fromEntries(
    variables.filter(([name]) => !name.startsWith('OPENAPI_SCOUT_') && name !== 'NODE_OPTIONS'),
  );
}
