import { CommanderError } from 'commander';
import { codeOf, failureOf, ScoutError } from '../base/errors.js';
import { nearest } from '../base/nearest.js';
import { exitCodeOf, remark, reportFailure, sayJson } from './print.js';
import { createProgram } from './program.js';

// A reader such as `head` may stop early.
process.stdout.on('error', (error) => {
  if (codeOf(error) !== 'EPIPE') throw error;
  process.exit();
});

async function main(): Promise<void> {
  const program = createProgram();
  const [first] = process.argv.slice(2);
  try {
    if (first === undefined && !process.env.OPENAPI_SCOUT_SPEC && !process.env.OPENAPI_SCOUT_CONFIG)
      program.help({ error: true });
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else {
      process.exitCode = exitCodeOf(error);
      if (process.argv.includes('--json') && first !== 'serve') sayJson({ error: failureOf(error) });
      if (!process.argv.includes('--json') || process.exitCode === 2) reportFailure(failureOf(error));
      const commands = program.commands.map((command) => command.name());
      const [meant] = first && /^[a-z]+$/.test(first) && !commands.includes(first) ? nearest(first, commands, 1) : [];
      if (meant) remark(`Did you mean the command "${meant}"?`);
      if (!(error instanceof ScoutError) && error instanceof Error && process.env.OPENAPI_SCOUT_LOG_LEVEL === 'debug')
        remark(error.stack ?? '');
      // A server that could not start may hold connections open.
      process.stdout.write('', () => process.stderr.write('', () => process.exit()));
    }
  }
}

void main();
