import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, vi } from 'vitest';
import { CLI } from './places.js';

function started(command, args, { env, cwd } = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env }, cwd });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  child.stdin.on('error', () => {});
  onTestFinished(() => child.kill('SIGKILL'));
  return { child, output, exited: once(child, 'close').then(([code]) => code) };
}

export async function runProgram(command, args, options = {}) {
  const { child, output, exited } = started(command, args, options);
  child.stdin.end(options.input);
  return { code: await exited, ...output };
}

/** Runs the built command to its end. */
export function run(args, options) {
  return runProgram(process.execPath, [CLI, ...args], options);
}

/** Starts a program, and waits until its output has the pattern. */
export async function startProgram(command, args, pattern, options) {
  const running = started(command, args, options);
  const said = () => running.output.stderr + running.output.stdout;
  await vi.waitFor(() => expect(said()).toMatch(pattern), { timeout: 50_000, interval: 20 });
  return { ...running, match: pattern.exec(said()) };
}

/** Starts the built command with `--http`, on a port that the system picks. */
export async function startHttp(args, options) {
  const server = await startProgram(
    process.execPath,
    [CLI, ...args, ...(args.includes('--http') ? [] : ['--http', '0'])],
    /Listening on http:\/\/[^\s/]+:(\d+)/,
    options,
  );
  return { ...server, url: `http://127.0.0.1:${server.match[1]}` };
}

/** Fails the test if a program is not installed. A test that is skipped would be easy to overlook. */
export function requireProgram(name) {
  const { error } = spawnSync(name, ['--version']);
  if (error) {
    throw new Error(`This test needs the program "${name}". Install it, and run the test again.`, { cause: error });
  }
}
