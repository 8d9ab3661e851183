import { getAtPath, getOwn } from '../base/json.js';
import { referenceTargets } from '../spec/references.js';
import { keysOf } from '../spec/spec.js';
import type { Catalog } from './catalog.js';
import { getOperationObjects, getPathItem } from './entries.js';

/** The keys down to the component that a reference leads into. */
export function getComponentPath(ref: string): string[] {
  return keysOf(ref).slice(0, 3);
}

/** References to a discriminator's subtypes, which are not written as `$ref`. */
function mappedTargets(node: unknown): string[] {
  const mapping = Object.values(Object(getOwn(getOwn(node, 'discriminator'), 'mapping'))).map(String);
  return mapping.map((target) => (target.startsWith('#/') ? target : `#/components/schemas/${target}`));
}

const known = new WeakMap<Catalog, string[][]>();

/** The components that the offered operations use, at any depth. What only hidden ones use is hidden too. */
export function findUsedComponents(catalog: Catalog): string[][] {
  const cached = known.get(catalog);
  if (cached) return cached;
  const { spec } = catalog;
  const used = new Map<string, string[]>();
  const seen = new Set<string>();
  const waiting: unknown[] = catalog.entries
    .filter((entry) => !entry.isWorkflow)
    .map(({ path, method }) => {
      const item = getPathItem(spec, path);
      return [item.parameters, getOperationObjects(spec, item).get(method)];
    });
  while (waiting.length > 0) {
    const node = waiting.pop();
    for (const ref of [...referenceTargets(node, spec.title), ...mappedTargets(node)]) {
      const path = getComponentPath(ref);
      const isComponent = path[0] === 'components' && path.length === 3;
      const key = isComponent ? JSON.stringify(path) : ref;
      if (seen.has(key)) continue;
      seen.add(key);
      const target = isComponent ? getAtPath(spec.root, path) : spec.lookup(ref);
      if (isComponent && target !== undefined) used.set(key, path);
      waiting.push(target);
    }
  }
  known.set(catalog, [...used.values()]);
  return [...used.values()];
}

export function listUsedSchemaNames(catalog: Catalog): string[] {
  return findUsedComponents(catalog)
    .flatMap(([, kind, name]) => (kind === 'schemas' && name !== undefined ? [name] : []))
    .sort();
}
