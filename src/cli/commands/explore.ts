import { createInterface } from 'node:readline/promises';
import { toFailure } from '../../base/errors.js';
import { formatCount } from '../../base/text.js';
import { listOperationIds } from '../../engine/completions.js';
import type { Engine } from '../../engine/engine.js';
import { getBodyShape } from '../../schema/operation-shapes.js';
import { bold, reportFailure, say } from '../print.js';
import { list, schema, search } from './browse.js';
import { type CallManner, call, isYes } from './call.js';

const HELP = `  search <words>                 find operations (or just type the words)
  list [group]                   browse
  schema <operation> [part]      what it takes and returns
  call <operation> [name=value ...] [--body JSON] [--select JMESPath] [--pages N] [--dry-run]
  help, exit                     Tab completes commands, ids and names. Ctrl-D leaves`;

const COMMANDS = ['search', 'list', 'schema', 'call', 'help', 'exit'];
const VALUE_FLAGS = {
  '--body': 'body',
  '--select': 'select',
  '--pages': 'pages',
  '--content-type': 'contentType',
} as const;

/** Splits at spaces, but not inside quotes. */
function wordsOfLine(line: string): string[] {
  const words = line.match(/(?:'[^']*'|"(?:[^"\\]|\\.)*"|\S)+/g) ?? [];
  return words.map((word) =>
    /^[[{]/.test(word)
      ? word
      : word.replace(
          /'([^']*)'|"((?:[^"\\]|\\.)*)"/g,
          (_, single?: string, double = '') => single ?? double.replace(/\\(["\\])/g, '$1'),
        ),
  );
}

function inputNames(engine: Engine, name: string): string[] {
  const { api, operation } = engine.apis.resolve(name);
  const fields = operation.body ? getBodyShape(api.catalog.spec, operation.body.media[0]).properties.keys() : [];
  return [...operation.parameters.map(({ key }) => key), ...fields];
}

function candidates(engine: Engine, [command, operation, ...rest]: string[]): string[] {
  if (operation === undefined) return COMMANDS.map((name) => `${name} `);
  if (command === 'list')
    return engine.apis.all.flatMap(({ catalog }) => catalog.getGroups().map(({ name }) => catalog.qualify(name)));
  if (command !== 'schema' && command !== 'call') return [];
  if (rest.length === 0) return listOperationIds(engine);
  try {
    return command === 'call' ? inputNames(engine, operation).map((name) => `${name}=`) : [];
  } catch {
    return [];
  }
}

function callLine(words: string[]): { rest: string[]; flags: CallManner } {
  const flags: CallManner = {};
  const rest: string[] = [];
  const waiting = [...words];
  for (let word = waiting.shift(); word !== undefined; word = waiting.shift()) {
    if (word === '--dry-run') flags.dryRun = true;
    else if (Object.hasOwn(VALUE_FLAGS, word)) flags[VALUE_FLAGS[word as keyof typeof VALUE_FLAGS]] = waiting.shift();
    else rest.push(word);
  }
  return { rest, flags };
}

export async function explore(engine: Engine): Promise<void> {
  const completer = (line: string): [string[], string] => {
    const words = line.trimStart().split(/\s+/);
    const typed = words.at(-1) ?? '';
    return [candidates(engine, words).filter((candidate) => candidate.startsWith(typed)), typed];
  };
  const terminal = createInterface({ input: process.stdin, output: process.stdout, completer });
  const lines = terminal[Symbol.asyncIterator]();
  let isOpen = true;
  terminal.once('close', () => {
    isOpen = false;
  });
  // As in a shell, Ctrl-C gives up the line, which at a question is a no.
  terminal.on('SIGINT', () => {
    for (const name of ['e', 'u']) terminal.write(null, { ctrl: true, name });
    terminal.write('\n');
  });
  const read = async (prompt: string): Promise<string | undefined> => {
    terminal.setPrompt(prompt);
    if (isOpen) terminal.prompt();
    return (await lines.next()).value;
  };
  const ask = async (question: string) => {
    say(`${question}\n`);
    return isYes((await read('Send? [y/N] ')) ?? '');
  };
  for (const { catalog } of engine.apis.all)
    say(`${bold(catalog.spec.title)}: ${formatCount(catalog.entries.length, 'operation')}`);
  say(HELP);
  for (
    let line = await read('scout> ');
    line !== undefined && !/^\s*(?:exit|quit)\s*$/.test(line);
    line = await read('scout> ')
  ) {
    const [command, ...words] = wordsOfLine(line);
    try {
      if (command === 'help') say(HELP);
      else if (command === 'list') list(engine, words, {});
      else if (command === 'schema') schema(engine, words, {});
      else if (command === 'call') await call(engine, callLine(words).rest, { ...callLine(words).flags, ask });
      else if (command) search(engine, command === 'search' ? words : [line], {});
    } catch (error) {
      reportFailure(toFailure(error));
    }
  }
  terminal.close();
}
