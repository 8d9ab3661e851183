import { fastFlatMap } from '../base/collections.js';
import { asArray, asObject, asString, asStrings, getOwn } from '../base/json.js';
import { type CatalogEntry, getOperationObjects, getPathItem } from '../catalog/entries.js';
import type { Spec } from '../spec/spec.js';

const MOST_VALUES = 12;
const MOST_DEPTH = 4;

/** Reads the names of operations' inputs, and the values that they allow. What a reference leads to is read once. */
export class FieldNames {
  private readonly byReference = new Map<string, string[]>();

  constructor(private readonly spec: Spec) {}

  of({ path, method }: CatalogEntry): string[] {
    const item = getPathItem(this.spec, path);
    const operation = getOperationObjects(this.spec, item).get(method);
    return fastFlatMap([item.parameters, operation?.parameters, operation?.requestBody], (node) =>
      this.namesIn(node, 0, true),
    );
  }

  /** A parameter, a request body, a schema, or a list of them. Only the outermost fields count. */
  private namesIn(given: unknown, depth: number, isOuter: boolean): string[] {
    if (given === undefined || depth > MOST_DEPTH) return [];
    if (Array.isArray(given)) return fastFlatMap(given, (item) => this.namesIn(item, depth, isOuter));
    const node = asObject(given);
    if (typeof node.$ref === 'string') {
      const key = `${isOuter}${node.$ref}`;
      const names = this.byReference.get(key) ?? this.namesIn(this.spec.lookup(node.$ref), depth + 1, isOuter);
      this.byReference.set(key, names);
      return names;
    }
    if (node.in !== undefined)
      return node.in === 'path' ? [] : [asString(node.name) ?? '', ...this.namesIn(node.schema, depth, false)];
    if (node.content) return this.namesIn(getOwn(Object.values(asObject(node.content))[0], 'schema'), depth, true);
    const names = node.enum ? asStrings(node.enum).slice(0, MOST_VALUES) : [];
    if (isOuter)
      for (const [name, schema] of Object.entries(asObject(node.properties)))
        names.push(name, ...this.namesIn(schema, depth, false));
    const parts = node.allOf ?? node.oneOf ?? node.anyOf;
    return parts ? [...names, ...this.namesIn(asArray(parts), depth + 1, isOuter)] : names;
  }
}
