// Speeds up the JSONPath search of @stoplight/spectral-core for the rules in deep-rules.ts.
//
// In a resolved document, a schema that is referenced a thousand times appears at a thousand paths, and Spectral
// visits all of them. This file first looks at each distinct object once, and then follows only the paths that lead to
// a suspect. It still visits every path to every suspect, so the findings are the same.

import { asObject, isObject } from '../../base/json.js';
import { DEEP_RULES, type DeepRule } from './deep-rules.js';

/** For each object that is or contains a suspect, a bit mask of the rules that have one there. */
type SuspectIndex = Map<unknown, number>;

/** All the deep rules run on the same document, and one index serves them all. */
const indexByDocument = new WeakMap<object, SuspectIndex>();

/** Calls `visit` with every path in the document that the rule selects and may report. */
export function forEachSuspect(root: object, rule: DeepRule, visit: (path: string[]) => void): void {
  const index = indexByDocument.get(root) ?? buildSuspectIndex(root);
  indexByDocument.set(root, index);

  const ruleBit = getRuleBit(rule);
  const suspectsByNode = new Map<object, string[][]>();

  const walk = (node: object, path: string[]): void => {
    const suspects = suspectsByNode.get(node) ?? rule.findSuspects(asObject(node));
    suspectsByNode.set(node, suspects);

    for (const relativePath of suspects) {
      const suspectPath = [...path, ...relativePath];
      if (rule.matchesPath(suspectPath)) visit(suspectPath);
    }

    for (const [key, member] of Object.entries(node)) {
      const memberMask = index.get(member) ?? 0;
      const containsSuspect = (memberMask & ruleBit) !== 0;
      if (containsSuspect) walk(member, [...path, key]);
    }
  };
  walk(root, []);
}

function getRuleBit(rule: DeepRule): number {
  return 1 << [...DEEP_RULES.values()].indexOf(rule);
}

function buildSuspectIndex(root: object): SuspectIndex {
  const rules = [...DEEP_RULES]
    .filter(([name]) => appliesToDocument(name, root))
    .map(([, rule]) => ({ rule, bit: getRuleBit(rule) }));
  const maskByNode = new Map<object, number>();

  const computeMask = (node: object): number => {
    const knownMask = maskByNode.get(node);
    if (knownMask !== undefined) return knownMask;

    let mask = 0;
    if (isObject(node)) {
      for (const { rule, bit } of rules) {
        if (rule.findSuspects(node).length > 0) mask |= bit;
      }
    }
    for (const member of Object.values(node)) {
      if (typeof member === 'object' && member !== null) mask |= computeMask(member);
    }

    maskByNode.set(node, mask);
    return mask;
  };
  computeMask(root);

  // The index lives as long as the document, so it keeps only the few objects that lead to a suspect.
  return new Map([...maskByNode].filter(([, mask]) => mask !== 0));
}

/** Spectral does not run the rules of another OpenAPI version. A document that claims both versions gets all rules. */
function appliesToDocument(ruleName: string, root: object): boolean {
  const isSwagger = 'swagger' in root;
  if (ruleName.startsWith('oas2')) return isSwagger;
  if (ruleName.startsWith('oas3')) return !isSwagger || 'openapi' in root;
  return true;
}
