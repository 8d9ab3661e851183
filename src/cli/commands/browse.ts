import { invalidSettingsError } from '../../base/errors.js';
import type { Engine } from '../../engine/engine.js';
import { printListing, printSchema, printSearch, sayJson } from '../print.js';

interface Manner {
  json?: boolean;
  limit?: string;
  group?: string;
  api?: string;
  format?: string;
  cursor?: string;
}

/** A route may come as one argument or as two. */
export function takeOperation([first = '', ...rest]: string[]): [operation: string, rest: string[]] {
  return /^(?:[\w-]+:)?[a-z]+$/i.test(first) && rest[0]?.startsWith('/')
    ? [`${first} ${rest[0]}`, rest.slice(1)]
    : [first, rest];
}

/** A person gets every page at once. */
function printPages<Page extends object>(
  pageAt: (cursor?: string) => Page,
  print: (page: Page) => void,
  { json, cursor }: Manner,
): void {
  let page = pageAt(cursor);
  if (json) {
    sayJson(page);
    return;
  }
  for (print(page); 'next' in page; print(page)) page = pageAt(String(page.next));
}

export function search(engine: Engine, words: string[], { json, limit, group, api }: Manner): void {
  if (words.length === 0) throw invalidSettingsError('No words were given.', 'Say what to find, such as: create issue');
  (json ? sayJson : printSearch)(engine.search({ query: words.join(' '), limit, group, api }));
}

export function list(engine: Engine, words: string[], manner: Manner): void {
  printPages((cursor) => engine.list({ group: words.join(' '), api: manner.api, cursor }), printListing, manner);
}

export function schema(engine: Engine, words: string[], manner: Manner): void {
  const [operation, [path]] = takeOperation(words);
  printPages((cursor) => engine.describe({ operation, path, format: manner.format, cursor }), printSchema, manner);
}
