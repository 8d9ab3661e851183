import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

/** A reply says within this many characters whether it is a result. Parsing all of it would add to the time measured. */
const REPLY_START_CHARACTERS = 60;
/** The line that our server logs when it is ready. It captures the URL. */
const LISTENING_LINE = /Listening on (\S+)/;

const scratchFolder = mkdtempSync(join(tmpdir(), 'openapi-scout-bench-'));
process.on('exit', () => rmSync(scratchFolder, { recursive: true, force: true }));

/** Starts an MCP server, and connects the smallest possible client, so that the time measured is the server's. */
export async function startStdio(args, env) {
  const child = spawn(process.execPath, args, { env: { ...process.env, ...env }, stdio: ['pipe', 'pipe', 'ignore'] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const send = (message) => child.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);

  let id = 0;
  const request = async (method, params) => {
    id++;
    send({ id, method, params });
    const { value: line } = await lines.next();
    if (!isSuccess(line)) throw new Error(`${method} failed: ${line?.slice(0, 300)}`);
    return line;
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
    /** Ends the server's input and waits for it to exit. This lets our server write its cache first. */
    async close() {
      child.stdin.end();
      await once(child, 'close');
    },
    async kill() {
      if (child.kill()) await once(child, 'close');
    },
  };
}

/** Starts our server with arguments that include `--http`, and waits until it listens. */
export async function startHttp(args, env) {
  const child = spawn(process.execPath, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'ignore', 'pipe'] });

  for await (const text of child.stderr.iterator({ destroyOnReturn: false })) {
    const match = LISTENING_LINE.exec(text);
    if (match) return { child, url: match[1] };
  }
  throw new Error('The server did not start.');
}

/** Creates a folder that is removed when the benchmark ends. */
export function createFolder() {
  return mkdtempSync(join(scratchFolder, 'run-'));
}

/** The most memory that a process has used. Works only on Linux. */
export function readPeakMemoryMb(pid) {
  return readStatusMb(pid, 'VmHWM');
}

/** The memory that a process uses at this moment. Works only on Linux. */
export function readCurrentMemoryMb(pid) {
  return readStatusMb(pid, 'VmRSS');
}

/** Reads a line such as "VmRSS:   1234 kB". */
function readStatusMb(pid, field) {
  const lines = readFileSync(`/proc/${pid}/status`, 'utf8').split('\n');
  const [, size] = lines.find((line) => line.startsWith(`${field}:`)).split(':');
  return Number.parseInt(size, 10) / 1024;
}

function isSuccess(line) {
  if (!line) return false;
  return line.slice(0, REPLY_START_CHARACTERS).includes('"result":') && !line.includes('"isError":true');
}
