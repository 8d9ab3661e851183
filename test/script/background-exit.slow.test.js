import { expect, test, vi } from 'vitest';
import { startProgram } from '../support/command.js';
import { fileWith } from '../support/files.js';
import { INITIALIZE } from '../support/http-server.js';
import { CLI } from '../support/places.js';
import { FIVE_WRITES, PATIENTLY, shortDeadlineFlags, startHeldApi, THREE_READS } from '../support/runs.js';
import { NOTES } from '../support/specs.js';

/** The official clients kill a server that does not exit, so this speaks the protocol itself. */
async function startScript(code, isInBackground) {
  const api = await startHeldApi();
  api.hold();
  const flags = isInBackground ? shortDeadlineFlags(api) : [fileWith(NOTES), '--base-url', api.url];
  const server = await startProgram(
    process.execPath,
    [CLI, ...flags, '--confirm', 'off', '--log-level', 'debug'],
    /operations/,
  );

  const call = { jsonrpc: '2.0', id: 2, method: 'tools/call', params: { name: 'run_script', arguments: { code } } };
  for (const message of [INITIALIZE, call]) server.child.stdin.write(`${JSON.stringify(message)}\n`);
  await api.waitUntilHolding();
  if (isInBackground) await vi.waitFor(() => expect(server.output.stdout).toContain('Still running'), PATIENTLY);
  return { api, server };
}

test.each([true, false])('closing stdin stops a script (in the background: %s)', async (isInBackground) => {
  const { server } = await startScript(THREE_READS, isInBackground);
  server.child.stdin.end();
  await vi.waitFor(() => expect(server.child.exitCode).toBe(0), PATIENTLY);
});

test.each([true, false])(
  'closing stdin stops a plan between writes (in the background: %s)',
  async (isInBackground) => {
    const { api, server } = await startScript(FIVE_WRITES, isInBackground);
    server.child.stdin.end();
    await vi.waitFor(() => expect(server.output.stderr).toContain('The client has gone'), PATIENTLY);
    api.release();
    expect(await server.exited).toBe(0);
    expect(api.listWritten()).toEqual(['note 1', 'note 2', 'note 3']);
  },
);
