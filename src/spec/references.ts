import { isObject, type JsonObject } from '../base/json.js';
import { formatNumber } from '../base/text.js';
import { invalidSpecError, MAX_DEPTH, nestedTooDeepError } from './errors.js';

const MOST_REFERENCES = 5_000_000;

/** Visits every object that has a `$ref`, and enforces the limits on nesting and on their number. */
export function eachReference(document: unknown, name: string, visit: (node: JsonObject, ref: string) => void): void {
  let count = 0;
  const walk = (node: object, depth: number) => {
    if (depth > MAX_DEPTH) throw nestedTooDeepError(name);
    if (!isObject(node)) {
      for (const item of node as unknown[]) if (typeof item === 'object' && item !== null) walk(item, depth + 1);
      return;
    }
    if (typeof node.$ref === 'string') {
      if (++count > MOST_REFERENCES)
        throw invalidSpecError(
          `${name} has more than ${formatNumber(MOST_REFERENCES)} references.`,
          'Give a part of the API.',
        );
      visit(node, node.$ref);
    }
    for (const key in node) {
      const member = node[key];
      if (typeof member !== 'object' || member === null) continue;
      // An example is data, even if it has a "$ref".
      if (key === 'example' && ('schema' in node || typeof node.type === 'string')) checkDepth(member, depth + 1);
      else walk(member, depth + 1);
    }
  };
  const checkDepth = (node: object, depth: number) => {
    if (depth > MAX_DEPTH) throw nestedTooDeepError(name);
    for (const member of Object.values(node))
      if (typeof member === 'object' && member !== null) checkDepth(member, depth + 1);
  };
  if (typeof document === 'object' && document !== null) walk(document, 0);
}

export function referenceTargets(document: unknown, name: string): string[] {
  const targets = new Set<string>();
  eachReference(document, name, (_node, ref) => targets.add(ref));
  return [...targets];
}
