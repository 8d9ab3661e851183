// Runs the scenarios of the official MCP conformance suite that suit any server. It needs Node 22, so npx brings one.
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLI } from './support/places.js';

const SUITE = '@modelcontextprotocol/conformance@0.2.0-alpha.12';
const SCENARIOS = [
  'server-initialize',
  'ping',
  'tools-list',
  'server-sse-multiple-streams',
  'dns-rebinding-protection',
  'http-header-validation',
];

const cwd = mkdtempSync(join(tmpdir(), 'openapi-scout-conformance-'));
const server = spawn(process.execPath, [CLI, '--demo', '--http', '0'], { stdio: ['ignore', 'ignore', 'pipe'] });
try {
  const url = await new Promise((resolve, reject) => {
    server.stderr.on('data', (text) => /Listening on/.test(text) && resolve(/Listening on (\S+)/.exec(text)[1]));
    server.on('exit', () => reject(new Error('The server did not start.')));
  });
  for (const scenario of SCENARIOS) {
    const args = [
      '-y',
      '--loglevel=error',
      '-p',
      'node@24',
      '-p',
      SUITE,
      'conformance',
      'server',
      '--url',
      url,
      '--scenario',
      scenario,
    ];
    const [, passed, total] = /Passed: (\d+)\/(\d+)/.exec(execFileSync('npx', args, { cwd, encoding: 'utf8' })) ?? [];
    console.log(`${scenario}: ${passed} of ${total} checks`);
    if (!(passed > 0 && passed === total)) process.exitCode = 1;
  }
} finally {
  server.kill();
  rmSync(cwd, { recursive: true, force: true });
}
