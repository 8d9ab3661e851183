import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { expect, vi } from 'vitest';
import { cleanUpLater } from './clean-up.js';
import { CLI } from './places.js';

const START_TIMEOUT_MS = 50_000;
/** The line that the command logs when its HTTP server is ready. It captures the port. */
const LISTENING_LINE = /Listening on http:\/\/[^\s/]+:(\d+)/;

/** Runs the built command to its end. */
export function run(args, options) {
  return runProgram(process.execPath, [CLI, ...args], options);
}

/** Starts the built command with `--http`, on a port that the system picks. */
export async function startHttp(args, options) {
  const httpFlag = args.includes('--http') ? [] : ['--http', '0'];
  const server = await startProgram(process.execPath, [CLI, ...args, ...httpFlag], LISTENING_LINE, options);
  return { ...server, url: `http://127.0.0.1:${server.match[1]}` };
}

/** Runs a program to its end. The options are `env`, `cwd` and `input`. */
export async function runProgram(command, args, options = {}) {
  const { child, output, exited } = spawnProgram(command, args, options);
  child.stdin.end(options.input);
  return { code: await exited, ...output };
}

/** Starts a program, and waits until its output has the pattern. */
export async function startProgram(command, args, pattern, options) {
  const program = spawnProgram(command, args, options);
  const getOutput = () => program.output.stderr + program.output.stdout;
  await vi.waitFor(() => expect(getOutput()).toMatch(pattern), { timeout: START_TIMEOUT_MS, interval: 20 });
  return { ...program, match: pattern.exec(getOutput()) };
}

/** Fails the test if a program is not installed. A test that is skipped would be easy to overlook. */
export function requireProgram(name) {
  const { error } = spawnSync(name, ['--version']);
  if (error) {
    throw new Error(`This test needs the program "${name}". Install it, and run the test again.`, { cause: error });
  }
}

function spawnProgram(command, args, { env, cwd } = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env }, cwd });
  cleanUpLater(() => child.kill('SIGKILL'));

  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  // A program may end before it has read its input, which is not a failure of the test.
  child.stdin.on('error', () => {});

  return { child, output, exited: once(child, 'close').then(([code]) => code) };
}
