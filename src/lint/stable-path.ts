import { asScalarText, getAtPath, getOwn, isObject } from '../base/json.js';
import type { Finding } from './contract.js';

/** A path that stays the same when a list is reordered: an item stands by its name, or else as `*`. */
export function stablePath(document: unknown, { code, path }: Finding): string[] {
  // These two blame whichever of a pair comes later, so the finding stands by what the pair shares.
  const sharedId = code === 'operation-operationId-unique' ? asScalarText(getAtPath(document, path)) : undefined;
  if (sharedId !== undefined) return ['operationId', sharedId];
  if (code === 'path-params' && path.length === 2) return path.map((key) => String(key).replace(/\{[^{}]*\}/g, '{}'));
  let node = document;
  return path.map((key) => {
    const isItem = node === undefined ? /^\d{1,2}$/.test(String(key)) : Array.isArray(node);
    node = getOwn(node, key);
    if (!isItem) return String(key);
    return isObject(node) && typeof node.name === 'string' ? [node.in, node.name].filter(Boolean).join(':') : '*';
  });
}
