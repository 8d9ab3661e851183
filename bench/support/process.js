import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { ROOT } from '../../test/support/places.js';

const scratch = mkdtempSync(join(tmpdir(), 'openapi-scout-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const newFolder = () => mkdtempSync(join(scratch, 'run-'));
export const peer = (...parts) => join(ROOT, 'bench/node_modules', ...parts);

/** In MB, from Linux's own account. `VmHWM` is the peak and `VmRSS` the present size. */
export function memoryOf(pid, field = 'VmHWM') {
  return new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
}

/** The barest MCP client, so that the time measured is the server's. */
export async function startStdio(args, env) {
  const child = spawn(process.execPath, args, { env: { ...process.env, ...env }, stdio: ['pipe', 'pipe', 'ignore'] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const send = (message) => child.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);
  let id = 0;
  const request = async (method, params) => {
    send({ id: ++id, method, params });
    const { value } = await lines.next();
    if (!value || !/"result":/.test(value.slice(0, 60)) || value.includes('"isError":true'))
      throw new Error(`${method} failed: ${value?.slice(0, 300)}`);
    return value;
  };
  await request('initialize', {
    protocolVersion: '2025-06-18',
    capabilities: {},
    clientInfo: { name: 'bench', version: '1' },
  });
  send({ method: 'notifications/initialized' });
  return {
    pid: child.pid,
    request,
    call: (name, args) => request('tools/call', { name, arguments: args }),
    /** Ending its input lets our server write its cache first. */
    stop: (gently) => (gently ? child.stdin.end() : child.kill()) && once(child, 'close'),
  };
}
