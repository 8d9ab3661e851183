import { writeFile } from 'node:fs/promises';
import { describeFileError, type Failure, getErrorCode, ScoutError } from '../base/errors.js';
import { stringifyExact } from '../base/exact-json.js';
import { NAME } from '../base/product.js';
import { escapeControlCharacters } from '../base/text.js';
import type { Hit } from '../catalog/entries.js';
import type { Listing } from '../catalog/listing.js';
import type { OperationSchema, SchemaPart } from '../schema/describe.js';
import { indentSchema } from '../schema/print-text.js';
import type { SearchResult } from '../search/search.js';

const hasColour = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
const styled = (code: number) => (text: string) =>
  hasColour ? `\x1b[${code}m${escapeControlCharacters(text)}\x1b[0m` : escapeControlCharacters(text);
export const [plain, bold, dim] = [escapeControlCharacters, styled(1), styled(2)];

export function say(text: string): void {
  process.stdout.write(`${text}\n`);
}

export async function writeOutput(text: string, path: string | undefined): Promise<void> {
  if (path === undefined) process.stdout.write(text);
  else {
    await writeFile(path, text).catch((error) => {
      throw new ScoutError(
        'invalid_settings',
        `Cannot write ${path}: ${getErrorCode(error) === 'ENOENT' ? 'its folder does not exist' : describeFileError(error)}.`,
        'Give --output a file in a folder that exists.',
      );
    });
  }
}

export function sayJson(value: unknown): void {
  say(stringifyExact(value));
}

/** For what goes with the output but is not part of it. */
export function remark(text: string): void {
  process.stderr.write(`${inTerminalWords(escapeControlCharacters(text))}\n`);
}

const COMMANDS: Record<string, string> = {
  search_operations: 'the search command',
  list_operations: 'the list command',
  get_operation_schema: 'the schema command',
};

/** Messages are written for a model with tools. A person has commands, and is the user. */
function inTerminalWords(text: string): string {
  return text
    .replace(/\b(?:search_operations|list_operations|get_operation_schema)\b/g, (tool) => COMMANDS[tool] ?? tool)
    .replace(/([Aa])sk the user to (\w)/g, (_, initial: string, letter: string) =>
      initial === 'A' ? letter.toUpperCase() : letter,
    );
}

export function reportFailure({ code, message, hint, details }: Failure): void {
  if (code === 'declined') {
    remark('Nothing was sent.');
    return;
  }
  const extra = details?.steps ?? details?.body;
  remark(
    [`${NAME}: ${message}`, hint, extra !== undefined && JSON.stringify(extra, null, 2)].filter(Boolean).join('\n'),
  );
}

export function exitCodeOf(error: unknown): number {
  const couldNotRun =
    !(error instanceof ScoutError) ||
    ['invalid_spec', 'invalid_settings', 'confirmation_unavailable'].includes(error.code);
  return couldNotRun ? 2 : 1;
}

function hitText({ id, route, summary, deprecated }: Hit): string {
  return `${bold(id)}${deprecated ? ' (deprecated)' : ''}\n  ${dim(route)}${summary && `\n  ${plain(summary)}`}`;
}

export function printSearch({ results, hint }: SearchResult): void {
  if (results.length > 0) say(results.map(hitText).join('\n'));
  if (hint) remark(hint);
}

export function printListing({ groups = [], operations = [] }: Listing): void {
  for (const { name, count } of groups) say(`${String(count).padStart(6)}  ${bold(name)}`);
  for (const hit of operations) say(hitText(hit));
}

function indented(schema: unknown): string {
  if (typeof schema !== 'string') return plain(JSON.stringify(schema, null, 2));
  return plain(indentSchema(schema)).replace(/(?:^| )\/\/ .*/gm, dim);
}

export function printSchema(result: OperationSchema | SchemaPart): void {
  if ('path' in result) say(indented(result.schema));
  else {
    const marks = [result.mutating && 'a write', result.deprecated && 'deprecated'].filter(Boolean).join(', ');
    say(`${bold(result.id)}${marks && ` (${marks})`}\n${plain(result.route)}\n${plain(result.description)}`);
    for (const part of ['params', 'body', 'returns'] as const)
      if (result[part]) say(`\n${bold(part)} ${indented(result[part])}`);
    if (result.content_types) say(`\n${bold('content types')} ${plain(result.content_types.join(', '))}`);
    say(`\n${bold('example')} ${plain(JSON.stringify(result.example))}`);
    for (const problem of result.problems ?? []) say(`${bold('problem')} ${plain(problem)}`);
  }
  if (result.folded) say(dim(`\nName one of these after the operation to open it: ${result.folded.join(' ')}`));
}
