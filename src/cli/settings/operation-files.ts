// In `--operation` and `--exclude-operation`, `@file` stands for the ids and routes in that file.

import { asStrings, type JsonObject } from '../../base/json.js';
import { readTextFile } from '../read-file.js';

export const OPERATION_FILTER_KEYS = ['operations', 'excludeOperations'];

/** A comment starts with `#` at the start of a line or after white space. Elsewhere, `#` is part of the text. */
const COMMENT = /(?:^|\s)#.*/;

/** Replaces each `@file` in `filters` with the lines of that file. Returns the paths of the files. */
export async function expandOperationFiles(filters: JsonObject): Promise<string[]> {
  const paths: string[] = [];

  for (const key of OPERATION_FILTER_KEYS) {
    if (!filters[key]) continue;

    const items = asStrings(filters[key]);
    const expandedItems = await Promise.all(items.map(expandItem));
    filters[key] = expandedItems.flat();
    paths.push(...items.filter((item) => item.startsWith('@')).map((item) => item.slice(1)));
  }
  return paths;
}

async function expandItem(item: string): Promise<string[]> {
  if (!item.startsWith('@')) return [item];

  const text = await readTextFile(item.slice(1), 'the list of operations');
  const lines = text
    .split('\n')
    .map((line) => line.replace(COMMENT, '').trim())
    .filter((line) => line !== '');

  // An empty file must not turn the filter off. So `@file` stays in the list, where it matches no operation.
  return lines.length > 0 ? lines : [item];
}
