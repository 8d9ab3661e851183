// Speeds up `Resolver.resolve` of @stoplight/spectral-ref-resolver for a spec that is in one file.
//
// It needs much less time and memory, because it copies only the objects that contain a reference, and each target
// only once. It returns the three things that @stoplight/spectral-core reads from a resolver, with the same content:
// the resolved document, the graph of references, and the errors. When it cannot be sure of that, it returns nothing
// and Spectral's resolver runs.

import json from '@stoplight/json';
import { DepGraph } from 'dependency-graph';
import { isObject } from '../../base/json.js';
import {
  findLocalReferences,
  isReferenceNode,
  type LocalReference,
  type LocalTarget,
  NeedsFullResolverError,
} from './local-references.js';

interface MissingPointerError {
  code: 'POINTER_MISSING';
  message: string;
  path: string[];
  uriStack: string[];
}

interface LocalResolution {
  result: unknown;
  graph: DepGraph<unknown>;
  errors: MissingPointerError[];
}

/** Returns undefined if the document needs Spectral's own resolver. */
export function resolveLocally(root: unknown, source: string): LocalResolution | undefined {
  try {
    const { references, usedTargets } = findLocalReferences(root);
    const validReferences = references.filter(({ target }) => target.value !== undefined);
    const brokenReferences = references.filter(({ target }) => target.value === undefined);
    const resolved = replaceReferences(root, validReferences);

    return {
      // Spectral's resolver freezes its result too. On a document that is not frozen, Spectral's JSONPath engine takes
      // a shortcut that misses matches.
      result: Object.freeze(isObject(resolved) ? { ...resolved } : resolved),
      graph: createGraph(source, resolved, references, usedTargets),
      errors: brokenReferences.map(toMissingPointerError),
    };
  } catch (error) {
    if (error instanceof NeedsFullResolverError) return undefined;
    throw error;
  }
}

/** Leaves `root` unchanged. All references to one target get the same object, which later checks depend on. */
function replaceReferences(root: unknown, references: LocalReference[]): unknown {
  const targetValueByNode = new Map<unknown, unknown>(references.map(({ node, target }) => [node, target.value]));
  const targetValues = new Set(targetValueByNode.values());
  const resolvedTargets = new Map<unknown, unknown>();
  const startedTargets = new Set<unknown>();

  const resolveTarget = (value: unknown): unknown => {
    if (resolvedTargets.has(value)) return resolvedTargets.get(value);
    // A target that was started but is not finished is part of a cycle that was not found earlier.
    if (startedTargets.has(value)) throw new NeedsFullResolverError();

    startedTargets.add(value);
    const resolved = resolveNode(value);
    resolvedTargets.set(value, resolved);
    return resolved;
  };

  const resolveNode = (node: unknown): unknown => {
    if (typeof node !== 'object' || node === null) return node;
    if (isReferenceNode(node)) {
      return targetValueByNode.has(node) ? resolveTarget(targetValueByNode.get(node)) : node;
    }

    const resolvedEntries: [string, unknown][] = [];
    let hasChanged = false;
    for (const [key, member] of Object.entries(node)) {
      const resolved = targetValues.has(member) ? resolveTarget(member) : resolveNode(member);
      if (resolved !== member) hasChanged = true;
      resolvedEntries.push([key, resolved]);
    }

    if (!hasChanged) return node;
    return Array.isArray(node) ? resolvedEntries.map(([, member]) => member) : Object.fromEntries(resolvedEntries);
  };

  return resolveNode(root);
}

/** Spectral uses the graph to find the place in the file that a finding belongs to, and to find unused components. */
function createGraph(
  source: string,
  resolved: unknown,
  references: LocalReference[],
  usedTargets: LocalTarget[],
): DepGraph<unknown> {
  const refMap = Object.fromEntries(references.map(({ path, target }) => [json.pathToPointer(path), target.pointer]));
  const graph = new DepGraph<unknown>({ circular: true });
  graph.addNode(source, { refMap, data: resolved });

  for (const { pointer } of usedTargets) {
    graph.addNode(source + pointer, { refMap: {} });
    graph.addDependency(source, source + pointer);
  }
  return graph;
}

function toMissingPointerError({ path, target }: LocalReference): MissingPointerError {
  return { code: 'POINTER_MISSING', message: `'${target.pointer}' does not exist`, path, uriStack: [] };
}
