// Parses a line that is typed at the `explore` prompt.

import type { CallFlags } from './call.js';
import type { CallArgumentFlags } from './call-arguments.js';

/** A word is made of text in single quotes, text in double quotes, and any other characters except white space. */
const WORD = /(?:'[^']*'|"(?:[^"\\]|\\.)*"|\S)+/g;
/** Captures the text in single quotes, or else the text in double quotes. */
const QUOTED_TEXT = /'([^']*)'|"((?:[^"\\]|\\.)*)"/g;
/** Inside double quotes, a backslash escapes only a double quote or another backslash. */
const ESCAPED_CHARACTER = /\\(["\\])/g;

const FLAGS_WITH_VALUE = new Map<string, keyof CallArgumentFlags>([
  ['--body', 'body'],
  ['--select', 'select'],
  ['--pages', 'pages'],
  ['--content-type', 'contentType'],
]);

/** Splits a line at white space that is not in quotes, and removes the quotes. */
export function splitWords(line: string): string[] {
  const words = line.match(WORD) ?? [];
  return words.map(removeQuotes);
}

/** Separates the flags of `call` from its other arguments. */
export function parseCallWords(words: string[]): { args: string[]; flags: CallFlags } {
  const args: string[] = [];
  const flags: CallFlags = {};

  const remainingWords = words.values();
  for (const word of remainingWords) {
    const flagKey = FLAGS_WITH_VALUE.get(word);
    if (flagKey) flags[flagKey] = remainingWords.next().value;
    else if (word === '--dry-run') flags.dryRun = true;
    else args.push(word);
  }
  return { args, flags };
}

function removeQuotes(word: string): string {
  // JSON needs its quotes.
  const isJson = word.startsWith('{') || word.startsWith('[');
  if (isJson) return word;

  return word.replace(QUOTED_TEXT, (_match, singleQuoted: string | undefined, doubleQuoted: string) => {
    if (singleQuoted !== undefined) return singleQuoted;
    return doubleQuoted.replace(ESCAPED_CHARACTER, '$1');
  });
}
