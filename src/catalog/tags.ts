import { asArray, asObject } from '../base/json.js';
import type { Spec } from '../spec/spec.js';

/** The name of the parent of each nested tag, by the name of the tag. */
export type TagParents = ReadonlyMap<string, string>;

/** Tag Object: reads the `parent` field of OpenAPI 3.2. */
export function readTagParents(spec: Spec): TagParents {
  const parents = new Map<string, string>();
  for (const tag of asArray(spec.root.tags)) {
    const { name, parent } = asObject(tag);
    if (typeof parent === 'string') parents.set(String(name), parent);
  }
  return parents;
}

/** Returns the ancestors of a tag, outermost first, and then the tag. If the parents form a cycle, it stops there. */
export function getTagPath(tag: string, parents: TagParents): string[] {
  const path = [tag];
  let parent = parents.get(tag);
  while (parent !== undefined && !path.includes(parent)) {
    path.unshift(parent);
    parent = parents.get(parent);
  }
  return path;
}
