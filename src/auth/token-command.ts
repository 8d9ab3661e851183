import type { ExecException } from 'node:child_process';
import { truncate } from '../base/text.js';
import { NoTokenError, type Token } from './token-source.js';

const TIMEOUT_SECONDS = 30;
/** A command does not say when its token expires, so it runs again after this time. */
const TOKEN_LIFETIME_SECONDS = 300;
const ONE_LINE = /^[^\r\n]+$/;

/** Runs the user's `--token-command`, such as `gh auth token`. */
export async function runTokenCommand(command: string, settingName: string): Promise<Token> {
  const { exec } = await import('node:child_process');
  return new Promise((resolve, reject) => {
    const child = exec(command, { timeout: TIMEOUT_SECONDS * 1000, windowsHide: true }, (error, stdout, stderr) => {
      const value = stdout.trim();
      if (!error && ONE_LINE.test(value)) {
        resolve({ value, lifetimeSeconds: TOKEN_LIFETIME_SECONDS });
        return;
      }
      // The error has no `cause`, because that would hold the command line, which may contain a secret.
      const message = `The credential command ${describeFailure(error, stderr)}.`;
      reject(new NoTokenError(message, `Ask the user to check ${settingName}.`));
    });
    child.stdin?.end();
  });
}

/** Never repeats stdout, which may hold the token. */
function describeFailure(error: ExecException | null, stderr: string): string {
  if (!error) return 'did not print exactly one line';
  if (error.killed) return `ran for more than ${TIMEOUT_SECONDS} s`;

  const firstLine = truncate(stderr.trim().split('\n')[0] ?? '', 200);
  return firstLine ? `ended with code ${error.code}: ${firstLine}` : `ended with code ${error.code}`;
}
