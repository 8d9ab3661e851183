import { createInterface } from 'node:readline/promises';
import { ScoutError } from '../../base/errors.js';
import type { JsonObject } from '../../base/json.js';
import type { BatchReply } from '../../call/batch-reply.js';
import type { Caller } from '../../call/context.js';
import { type Ask, formatQuestion } from '../../confirm/question.js';
import type { Engine } from '../../engine/engine.js';
import type { Reply } from '../../reply/reply.js';
import { formatCurlCommand } from '../curl.js';
import { EXIT_FAILURE } from '../failure.js';
import { printJson, printLine, printNote } from '../output.js';
import { type CallArgumentFlags, readCallArguments } from './call-arguments.js';
import { printBatchReply, printReply } from './call-output.js';

export const SEND_PROMPT = 'Send? [y/N] ';

export interface CallFlags extends CallArgumentFlags {
  json?: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

interface CallOperationOptions extends CallFlags {
  /** Asks whether to send a write. It is undefined if there is no terminal. */
  ask?: Ask;
  signal?: AbortSignal;
}

export async function runCall(engine: Engine, args: string[], flags: CallFlags): Promise<void> {
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());

  const ask = process.stdin.isTTY ? askAtTerminal : undefined;
  const hasSucceeded = await callOperation(engine, args, { ...flags, ask, signal: interruption.signal });
  if (!hasSucceeded) process.exitCode = EXIT_FAILURE;
}

/**
 * Calls an operation and prints the result. Returns false if some calls of a batch failed. Any other failure is thrown.
 * The engine must have been opened with `confirm: 'human'`, so that every write is asked about.
 */
export async function callOperation(engine: Engine, args: string[], options: CallOperationOptions): Promise<boolean> {
  const toolArguments = await readCallArguments(engine, args, options);
  const caller: Caller = { id: 'terminal', signal: options.signal };

  if (options.dryRun) {
    if (options.json) printJson(await engine.invoke({ ...toolArguments, dry_run: true }, caller));
    else await printCurlCommands(engine, toolArguments, caller);
    return true;
  }

  let result = await engine.invoke(toolArguments, caller);
  if ('confirmation' in result) {
    const ask = options.yes ? () => true : options.ask;
    result = await confirmWrite(engine, { toolArguments, token: result.confirmation.token }, caller, ask);
  }

  if (options.json) printJson(result);
  else if ('results' in result) printBatchReply(result);
  else if ('status' in result) await printReply(engine, result, caller);

  return !('failed' in result) || result.failed === 0;
}

export function isYes(answer: string): boolean {
  const word = answer.trim().toLowerCase();
  return word === 'y' || word === 'yes';
}

async function confirmWrite(
  engine: Engine,
  { toolArguments, token }: { toolArguments: JsonObject; token: string },
  caller: Caller,
  ask: Ask | undefined,
): Promise<Reply | BatchReply> {
  if (ask) return engine.askAndConfirm({ ...toolArguments, token }, caller, ask);

  // The user sees what `--yes` would send.
  const requests = await engine.dryRun(toolArguments, caller);
  printNote(`${formatQuestion(requests, 'the API')}\n`);
  throw new ScoutError(
    'confirmation_unavailable',
    'This is a write, and there is no terminal to ask for confirmation. Nothing was sent.',
    'Add --yes to send it.',
  );
}

/** If the user presses Ctrl-C or Ctrl-D, the answer is no. */
async function askAtTerminal(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
  const answered = terminal.question(`${question}\n\n${SEND_PROMPT}`).catch(() => '');

  const answer = await Promise.race([answered, closed]);
  terminal.close();
  return isYes(answer);
}

async function printCurlCommands(engine: Engine, toolArguments: JsonObject, caller: Caller): Promise<void> {
  const { requests, bodies, note } = await engine.dryRun(toolArguments, caller);

  for (const [index, request] of requests.entries()) {
    // A workflow does not know the exact bytes of its bodies in advance, so the body of the preview is used.
    const body = bodies ? bodies[index] : encodePreviewBody(request.body);
    printLine(formatCurlCommand(request, body));
  }
  if (note) printNote(note);
}

function encodePreviewBody(body: unknown): Buffer | undefined {
  if (body === undefined) return undefined;
  return Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
}
