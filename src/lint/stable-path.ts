import { isObject, own } from '../base/json.js';
import type { JsonPath } from './contract.js';

/** A path that stays the same when a list is reordered: an item stands by its name, or else as `*`. */
export function stablePath(document: unknown, path: JsonPath): string[] {
  let node = document;
  return path.map((key) => {
    const isItem = node === undefined ? /^\d{1,2}$/.test(String(key)) : Array.isArray(node);
    node = own(node, key);
    if (!isItem) return String(key);
    return isObject(node) && typeof node.name === 'string' ? [node.in, node.name].filter(Boolean).join(':') : '*';
  });
}
