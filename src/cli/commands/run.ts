import { buffer } from 'node:stream/consumers';
import { decodeText } from '../../base/decode.js';
import { invalidSettingsError } from '../../base/errors.js';
import { NAME } from '../../base/product.js';
import { formatCount } from '../../base/text.js';
import type { Caller } from '../../call/context.js';
import type { Ask } from '../../confirm/question.js';
import type { Engine } from '../../engine/engine.js';
import type { ConfirmResult } from '../../engine/invoke.js';
import type { RunResult, StoppedPlan } from '../../engine/script-results.js';
import { askAtTerminal, showAndRefuse } from '../ask.js';
import { EXIT_FAILURE, printFailure } from '../failure.js';
import { printJson, printNote } from '../output.js';
import { readTextFile } from '../read-file.js';
import { printData } from './call-output.js';

interface RunFlags {
  json?: boolean;
  yes?: boolean;
}

/** Runs a script. Its value goes to stdout. Its logs, its plan and the question go to stderr. */
export async function runScriptCommand(engine: Engine, args: string[], flags: RunFlags): Promise<void> {
  const code = await readScript(args);
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());
  const caller: Caller = { id: 'terminal', signal: interruption.signal, waitsToEnd: true };

  let result: RunResult | ConfirmResult = await engine.runScript({ code }, caller);
  if ('confirmation' in result && result.confirmation) {
    printRemarks(result);
    const { token, summary } = result.confirmation;
    result = await engine.askAndConfirm({ token, summary }, caller, chooseAsk(flags, args[0]));
  }

  if (flags.json) printJson(result);
  else printResult(result);
  if ('not_sent' in result) process.exitCode = EXIT_FAILURE;
}

async function readScript([path, ...others]: string[]): Promise<string> {
  if (path === undefined || others.length > 0) {
    throw invalidSettingsError('Give one script: a file, or - for stdin.', `Usage: ${NAME} run <spec> <file|->`);
  }
  const code = path === '-' ? decodeText(await buffer(process.stdin)) : await readTextFile(path, 'the script');
  if (code.trim() === '') throw invalidSettingsError('The script is empty.', 'Write the body of an async function.');
  return code;
}

function chooseAsk({ yes }: RunFlags, path: string | undefined): Ask {
  if (yes) {
    return (question) => {
      printNote(`${question}\n`);
      return true;
    };
  }
  // A script from stdin has used up the only place that an answer could come from.
  return process.stdin.isTTY && path !== '-' ? askAtTerminal : showAndRefuse;
}

function printResult(result: RunResult | ConfirmResult): void {
  printRemarks(result);
  if ('not_sent' in result) {
    printStop(result);
    return;
  }
  if ('applied' in result) printNote(`Applied ${formatCount(result.applied, 'write')}.`);
  if ('data' in result && result.data !== null) printData(result.data);
}

function printRemarks(result: RunResult | ConfirmResult): void {
  if ('logs' in result) for (const line of result.logs ?? []) printNote(line);
  if ('note' in result && result.note) printNote(result.note);
}

function printStop({ applied, failed, not_sent: notSent }: StoppedPlan): void {
  printFailure({ ...failed.error, message: `Write ${failed.write}: ${failed.error.message}` });
  const undoNote = applied > 0 ? ', which cannot be undone here' : '';
  printNote(`Applied ${formatCount(applied, 'write')}${undoNote}. Not sent: ${notSent}.`);
}
