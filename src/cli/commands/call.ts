import { createInterface } from 'node:readline/promises';
import { ScoutError } from '../../base/errors.js';
import { asObject } from '../../base/json.js';
import type { BatchReply } from '../../call/batch-reply.js';
import type { Caller } from '../../call/context.js';
import type { Ask } from '../../confirm/question.js';
import { formatQuestion } from '../../confirm/question.js';
import type { Engine } from '../../engine/engine.js';
import type { Reply } from '../../reply/reply.js';
import { curlOf } from '../curl.js';
import { plain, remark, say, sayJson } from '../print.js';
import { type CallFlags, callArguments } from './call-arguments.js';

export interface CallManner extends CallFlags {
  json?: boolean;
  dryRun?: boolean;
  yes?: boolean;
  /** Undefined where there is nobody to ask. */
  ask?: Ask;
  signal?: AbortSignal;
}

export function isYes(answer: string): boolean {
  return /^y(?:es)?$/i.test(answer.trim());
}

export const askAtTerminal: Ask = async (question) => {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
  const answer = await Promise.race([terminal.question(`${question}\n\nSend? [y/N] `).catch(() => ''), closed]);
  terminal.close();
  return isYes(answer);
};

/** Whether all of it succeeded. The engine must have been opened so that every write asks. */
export async function call(engine: Engine, words: string[], manner: CallManner): Promise<boolean> {
  const args = await callArguments(engine, words, manner);
  const caller: Caller = { id: 'terminal', signal: manner.signal };
  const rehearse = () => engine.dryRun(args, caller);
  if (manner.dryRun) {
    if (manner.json) sayJson(await engine.invoke({ ...args, dry_run: true }, caller));
    else {
      const { requests, bodies, note } = await rehearse();
      for (const [index, request] of requests.entries())
        say(curlOf(request, bodies ? bodies[index] : request.body === undefined ? undefined : bytesOf(request.body)));
      if (note) remark(note);
    }
    return true;
  }
  let result = await engine.invoke(args, caller);
  if ('confirmation' in result) {
    const ask = manner.yes ? () => true : manner.ask;
    if (!ask) {
      remark(`${formatQuestion(await rehearse(), 'the API')}\n`);
      throw new ScoutError(
        'confirmation_unavailable',
        'This is a write, and there is no terminal to ask at. Nothing was sent.',
        'Add --yes to send it.',
      );
    }
    result = await engine.askAndConfirm({ ...args, token: result.confirmation.token }, caller, ask);
  }
  if (manner.json) sayJson(result);
  else if ('status' in result || 'results' in result) await printReply(engine, result, caller);
  return !('failed' in result) || result.failed === 0;
}

function bytesOf(shown: unknown): Buffer {
  return Buffer.from(typeof shown === 'string' ? shown : JSON.stringify(shown));
}

/** The data goes to stdout and all else to stderr, so that it can be piped. */
async function printReply(engine: Engine, reply: Reply | BatchReply, caller: Caller): Promise<void> {
  if ('results' in reply) {
    say(plain(JSON.stringify(reply.results, null, 2)));
    remark(`${reply.results.length - reply.failed} succeeded, ${reply.failed} failed.`);
    return;
  }
  const { status, data, more, truncated, note } = reply;
  const isDownload = truncated?.result !== undefined && typeof asObject(data).size === 'number';
  if (isDownload && !process.stdout.isTTY) {
    process.stdout.write(
      Buffer.from(String((await engine.readResult({ result: truncated.result }, caller)).data), 'base64'),
    );
    return;
  }
  if (typeof data === 'string' && !process.stdout.isTTY) process.stdout.write(data.endsWith('\n') ? data : `${data}\n`);
  else if (data !== undefined) say(plain(typeof data === 'string' ? data : JSON.stringify(data, null, 2)));
  const remarks = [
    data === undefined && `The API answered ${status}.`,
    isDownload
      ? 'To save it, redirect the output or add --files-dir.'
      : truncated?.note.replace(/ Pass result to .*/, ''),
    more && 'There are more pages. Add --pages N to fetch them.',
    note,
  ];
  for (const text of remarks) if (text) remark(text);
}
