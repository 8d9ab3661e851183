import json from '@stoplight/json';
import { DepGraph } from 'dependency-graph';
import { addToGroup } from '../../base/collections.js';
import { getOwn, isObject, type JsonObject } from '../../base/json.js';

// Gives what Spectral's resolver gives for a document of one file, in a small part of its time and memory.

/** A pointer that no URI normalisation could change. */
const PLAIN_POINTER = /^#(?:\/[\w.$~-]+)+$/;

interface Target {
  pointer: string;
  value: unknown;
  /** The targets of the references inside it. */
  leadsTo: Set<Target>;
  isUsed: boolean;
  /** The last search that reached it. */
  reachedFrom?: Target;
}

interface Reference {
  node: JsonObject;
  path: string[];
  target: Target;
  /** The targets that it stands inside, or is itself. */
  within: Target[];
}

/** Something that only Spectral's own resolver gets exactly right. */
class Unusual extends Error {}

const isReference = (node: unknown): node is JsonObject & { $ref: string } =>
  isObject(node) && typeof node.$ref === 'string';

function eachReference(
  node: unknown,
  path: string[],
  ancestors: unknown[],
  visit: (node: JsonObject & { $ref: string }, path: string[], ancestors: unknown[]) => void,
): void {
  if (typeof node !== 'object' || node === null) return;
  ancestors.push(node);
  if (isReference(node)) visit(node, path, ancestors);
  else {
    for (const key of Object.keys(node)) {
      path.push(key);
      eachReference(Reflect.get(node, key), path, ancestors, visit);
      path.pop();
    }
  }
  ancestors.pop();
}

function findReferences(root: unknown): { targets: Target[]; references: Reference[] } {
  const targets = new Map<string, Target>();
  eachReference(root, [], [], ({ $ref: pointer }) => {
    if (targets.has(pointer)) return;
    if (!PLAIN_POINTER.test(pointer)) throw new Unusual();
    const value = json.pointerToPath(pointer).reduce<unknown>((parent, key) => {
      if (isReference(parent)) throw new Unusual();
      return getOwn(parent, key);
    }, root);
    targets.set(pointer, { pointer, value, leadsTo: new Set(), isUsed: false });
  });
  const byValue = new Map([...targets.values()].map((target) => [target.value, target]));
  const references: Reference[] = [];
  eachReference(root, [], [], (node, path, ancestors) => {
    const target = targets.get(node.$ref);
    const within = ancestors.flatMap((ancestor) => byValue.get(ancestor) ?? []);
    if (!target || within.includes(target)) return;
    target.isUsed = true;
    for (const outer of within) if (outer.value !== node) outer.leadsTo.add(target);
    references.push({ node, path: [...path], target, within });
  });
  return { targets: [...targets.values()], references };
}

/** A reference that is part of a cycle stays as it is. */
function withoutCircular(references: Reference[]): Reference[] {
  const byTarget = new Map<Target, Reference[]>();
  for (const reference of references)
    if (reference.within.length > 0) addToGroup(byTarget, reference.target, reference);
  const circular = new Set<Reference>();
  for (const [start, leading] of byTarget) {
    const waiting = [start];
    for (const { leadsTo } of waiting) {
      for (const next of leadsTo) {
        if (next.reachedFrom !== start) waiting.push(next);
        next.reachedFrom = start;
      }
    }
    for (const reference of leading)
      if (reference.within.some((outer) => outer.reachedFrom === start)) circular.add(reference);
  }
  return references.filter((reference) => !circular.has(reference));
}

/** Copies only what has a reference in it, and each target once. */
function substituted(root: unknown, replacements: Map<unknown, unknown>): unknown {
  const done = new Map<unknown, unknown>();
  const started = new Set<unknown>();
  const shared = (value: unknown) => {
    if (done.has(value)) return done.get(value);
    if (started.has(value)) throw new Unusual();
    started.add(value);
    done.set(value, copy(value));
    return done.get(value);
  };
  const targets = new Set(replacements.values());
  const copy = (node: unknown): unknown => {
    if (typeof node !== 'object' || node === null) return node;
    if (isReference(node)) return replacements.has(node) ? shared(replacements.get(node)) : node;
    const before = Object.entries(node);
    const after = before.map(([key, member]) => [key, targets.has(member) ? shared(member) : copy(member)] as const);
    if (after.every(([, member], index) => member === before[index]?.[1])) return node;
    return Array.isArray(node) ? after.map(([, member]) => member) : Object.fromEntries(after);
  };
  return copy(root);
}

/** Undefined where the document needs Spectral's own resolver. */
export function resolveLocally(root: unknown, source: string) {
  try {
    const { targets, references } = findReferences(root);
    const followed = withoutCircular(references);
    const result = substituted(
      root,
      new Map(
        followed.filter(({ target }) => target.value !== undefined).map(({ node, target }) => [node, target.value]),
      ),
    );
    const refMap = Object.fromEntries(followed.map(({ path, target }) => [json.pathToPointer(path), target.pointer]));
    const graph = new DepGraph<unknown>({ circular: true });
    graph.addNode(source, { refMap, data: result });
    for (const { pointer } of targets.filter(({ isUsed }) => isUsed)) {
      graph.addNode(source + pointer, { refMap: {} });
      graph.addDependency(source, source + pointer);
    }
    const missing = followed.filter(({ target }) => target.value === undefined);
    const errors = missing.map(({ path, target }) => ({
      code: 'POINTER_MISSING',
      message: `'${target.pointer}' does not exist`,
      path,
      uriStack: [],
    }));
    // Spectral's result is frozen too, which keeps its JSONPath engine from a shortcut that misses matches.
    return { result: Object.freeze(isObject(result) ? { ...result } : result), graph, errors };
  } catch (error) {
    if (error instanceof Unusual) return undefined;
    throw error;
  }
}
