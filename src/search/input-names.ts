import { fastFlatMap } from '../base/collections.js';
import { asArray, asObject, asString, asStrings, getOwn, type JsonObject } from '../base/json.js';
import { type CatalogEntry, getOperationObjects, getPathItem } from '../catalog/entries.js';
import type { Spec } from '../spec/spec.js';

const MAX_ENUM_VALUES = 12;
/** How many references and `allOf`, `oneOf` or `anyOf` lists are followed in a row. This also ends a cycle. */
const MAX_DEPTH = 4;

/** Reads the names of an operation's parameters and top-level body fields, and their enum values. */
export class InputNameReader {
  /** Many operations share a component, so the target of each reference is read only once. */
  private readonly namesByReference = new Map<string, string[]>();

  constructor(private readonly spec: Spec) {}

  read({ path, method }: CatalogEntry): string[] {
    const pathItem = getPathItem(this.spec, path);
    const operation = getOperationObjects(this.spec, pathItem).get(method);
    const inputs = [pathItem.parameters, operation?.parameters, operation?.requestBody];
    return this.readNode(inputs, 0, true);
  }

  /** `value` is a Reference, Parameter, Request Body or Schema Object, or a list of them. */
  private readNode(value: unknown, depth: number, includeProperties: boolean): string[] {
    if (value === undefined || depth > MAX_DEPTH) return [];
    if (Array.isArray(value)) return fastFlatMap(value, (item) => this.readNode(item, depth, includeProperties));

    const node = asObject(value);
    if (typeof node.$ref === 'string') return this.readReference(node.$ref, depth, includeProperties);
    if (node.in !== undefined) return this.readParameter(node, depth);
    if (node.content) return this.readRequestBody(node, depth);
    return this.readSchema(node, depth, includeProperties);
  }

  private readReference(reference: string, depth: number, includeProperties: boolean): string[] {
    const cacheKey = `${includeProperties}${reference}`;
    const cached = this.namesByReference.get(cacheKey);
    if (cached) return cached;

    const names = this.readNode(this.spec.lookup(reference), depth + 1, includeProperties);
    this.namesByReference.set(cacheKey, names);
    return names;
  }

  private readParameter(parameter: JsonObject, depth: number): string[] {
    // The name of a path parameter is already indexed as part of the path.
    if (parameter.in === 'path') return [];
    return [asString(parameter.name) ?? '', ...this.readNode(parameter.schema, depth, false)];
  }

  private readRequestBody(requestBody: JsonObject, depth: number): string[] {
    const [firstMediaType] = Object.values(asObject(requestBody.content));
    return this.readNode(getOwn(firstMediaType, 'schema'), depth, true);
  }

  private readSchema(schema: JsonObject, depth: number, includeProperties: boolean): string[] {
    const names = schema.enum ? asStrings(schema.enum).slice(0, MAX_ENUM_VALUES) : [];

    if (includeProperties) {
      for (const [name, property] of Object.entries(asObject(schema.properties))) {
        names.push(name, ...this.readNode(property, depth, false));
      }
    }

    const subschemas = schema.allOf ?? schema.oneOf ?? schema.anyOf;
    if (!subschemas) return names;
    return [...names, ...this.readNode(asArray(subschemas), depth + 1, includeProperties)];
  }
}
