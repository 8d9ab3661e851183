import { asScalarText, getAtPath, getOwn, isObject } from '../base/json.js';
import type { Finding } from './types.js';

/** A template expression such as `{id}` (OpenAPI, "Path Templating"). */
const PATH_VARIABLE = /\{[^{}]*\}/g;

/** A key that is probably a position in a list. It has at most two digits, because a status code has three. */
const LIKELY_LIST_INDEX = /^\d{1,2}$/;

/**
 * Returns the path that a baseline stores for a finding. It stays the same when the spec is reordered, because each
 * position in a list is replaced by the name of the item, or by `*` if the item has no name.
 *
 * `document` is undefined for a finding in a referenced file.
 */
export function toStablePath(document: unknown, { code, path }: Finding): string[] {
  // The next two rules report the later one of two operations or paths that conflict. Which one is later depends on
  // the order in the file, so the stable path is made of what the two have in common.
  if (code === 'operation-operationId-unique') {
    const operationId = asScalarText(getAtPath(document, path));
    if (operationId !== undefined) return ['operationId', operationId];
  }
  const isAtPathItem = path.length === 2;
  if (code === 'path-params' && isAtPathItem) {
    return path.map((key) => String(key).replace(PATH_VARIABLE, '{}'));
  }

  const stablePath: string[] = [];
  let parent = document;
  for (const key of path) {
    const child = getOwn(parent, key);
    stablePath.push(isListIndex(parent, key) ? getItemName(child) : String(key));
    parent = child;
  }
  return stablePath;
}

function isListIndex(parent: unknown, key: string | number): boolean {
  if (parent === undefined) return LIKELY_LIST_INDEX.test(String(key));
  return Array.isArray(parent);
}

/** A parameter is identified by its location and its name, such as `query:limit`. A tag has only a name. */
function getItemName(item: unknown): string {
  if (!isObject(item) || typeof item.name !== 'string') return '*';
  return [item.in, item.name].filter(Boolean).join(':');
}
