import { createInterface } from 'node:readline/promises';
import { ScoutError } from '../base/errors.js';
import { printNote } from './output.js';

export const SEND_PROMPT = 'Send? [y/N] ';

/** If the user presses Ctrl-C or Ctrl-D, the answer is no. */
export async function askAtTerminal(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
  const answered = terminal.question(`${question}\n\n${SEND_PROMPT}`).catch(() => '');

  const answer = await Promise.race([answered, closed]);
  terminal.close();
  return isYes(answer);
}

export function isYes(answer: string): boolean {
  const word = answer.trim().toLowerCase();
  return word === 'y' || word === 'yes';
}

/** Stands in for the question if there is no terminal. The user sees what `--yes` would send. */
export function showAndRefuse(question: string): never {
  printNote(`${question}\n`);
  throw new ScoutError(
    'confirmation_unavailable',
    'This is a write, and there is no terminal to ask for confirmation. Nothing was sent.',
    'Add --yes to send it.',
  );
}
