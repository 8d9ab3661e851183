import { CommanderError } from 'commander';
import { getErrorCode, ScoutError, toFailure } from '../base/errors.js';
import { exitCodeOf, remark, reportFailure, sayJson } from './print.js';
import { createProgram } from './program.js';
import { commandHint, optionHint } from './usage-hint.js';

const [first] = process.argv.slice(2);

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const [failure, code, wantsJson] = [toFailure(error), exitCodeOf(error), process.argv.includes('--json')];
  if (wantsJson) sayJson({ error: failure });
  if (!wantsJson || code === 2) reportFailure(failure);
  if (!(error instanceof ScoutError) && error instanceof Error && process.env.OPENAPI_SCOUT_LOG_LEVEL === 'debug')
    remark(error.stack ?? '');
  return code;
}

async function main(): Promise<void> {
  // A reader such as `head` may stop early.
  process.stdout.on('error', (error) => {
    if (getErrorCode(error) !== 'EPIPE') throw error;
    process.exit();
  });
  const program = createProgram();
  try {
    if (first === undefined && !['SPEC', 'CONFIG', 'DEMO'].some((name) => process.env[`OPENAPI_SCOUT_${name}`]))
      program.help({ error: true });
    await program.parseAsync();
  } catch (error) {
    process.exitCode = report(error);
    const hint =
      (error instanceof CommanderError && optionHint(error.message, process.argv.slice(2), program)) ||
      (process.exitCode === 2 && commandHint(first ?? '', program));
    if (hint) remark(hint);
    // A server that could not start may hold connections open.
    process.stdout.write('', () => process.stderr.write('', () => process.exit()));
  }
}

void main();
