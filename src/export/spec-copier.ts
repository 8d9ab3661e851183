import { asObject, getOwn, isObject, type JsonObject, mapValues } from '../base/json.js';
import { findReferenceTargets } from '../spec/references.js';
import { BROKEN_REF_KEY, type Spec } from '../spec/spec.js';
import { UsedComponents } from './used-components.js';

/** The keywords whose value is data of the API, and not a part of the spec's own structure. */
const DATA_KEYWORDS = new Set(['example', 'default', 'enum', 'const', 'value']);

/** The keywords whose value is a Schema Object. */
const SCHEMA_KEYWORDS = new Set(['schema', 'itemSchema']);

/** Outside a schema, the keywords whose value has names as its keys. In a schema, that is `properties`. */
const NAME_MAP_KEYWORDS = new Set(['responses', 'examples', 'headers']);

/** Where a node is in the spec. */
interface NodeContext {
  /** The keyword that holds the node. There is none for an item of a list, or for a member of a map of names. */
  keyword?: string;
  isInSchema: boolean;
  /** The references that were inlined on the way to the node. They show where a cycle must be cut. */
  inlinedRefs: string[];
}

/** Copies parts of a spec for the export, and collects the components that those parts refer to. */
export class SpecCopier {
  private readonly usedComponents: UsedComponents;

  constructor(
    private readonly spec: Spec,
    private readonly exportedOperationIds: Set<string>,
  ) {
    this.usedComponents = new UsedComponents(spec);
  }

  copy(node: unknown, isSchema = false): unknown {
    return this.copyNode(node, { isInSchema: isSchema, inlinedRefs: [] });
  }

  /** Returns the components that the copies need. Call it last, when everything else has been copied. */
  copyUsedComponents(): JsonObject {
    return this.usedComponents.toComponentsObject((value, isSchema) => this.copy(value, isSchema));
  }

  private copyNode(node: unknown, context: NodeContext): unknown {
    if (Array.isArray(node)) return this.copyList(node, context);
    if (!isObject(node)) return node;
    if (node[BROKEN_REF_KEY]) return { description: `Broken in the original: ${node[BROKEN_REF_KEY]}` };
    if (typeof node.$ref === 'string') return this.copyReference(node, node.$ref, context);
    return this.copyMembers(node, context);
  }

  private copyList(list: unknown[], { keyword, isInSchema, inlinedRefs }: NodeContext): unknown[] {
    // A broken parameter has no `name` and no `in`, and would make the whole document invalid.
    const isParameterList = keyword === 'parameters' && !isInSchema;
    const items = isParameterList ? list.filter((item) => !this.spec.resolve(item)[BROKEN_REF_KEY]) : list;

    return items.map((item) => this.copyNode(item, { isInSchema, inlinedRefs }));
  }

  private copyReference(node: JsonObject, ref: string, context: NodeContext): unknown {
    const exportedRef = this.usedComponents.addReference(ref, context.isInSchema);
    if (exportedRef !== undefined) {
      const { $ref, ...siblings } = node;
      return { $ref: exportedRef, ...this.copyMembers(siblings, context) };
    }

    const isCycle = context.inlinedRefs.includes(ref);
    if (isCycle) return {};
    return this.copyNode(this.spec.resolve(node), { ...context, inlinedRefs: [...context.inlinedRefs, ref] });
  }

  private copyMembers(node: JsonObject, context: NodeContext): JsonObject {
    const { keyword = '', isInSchema, inlinedRefs } = context;
    const members = keyword === 'links' && !isInSchema ? this.removeLinksToOtherOperations(node) : node;

    // A property may be named `default` or `schema`, and must then not be treated as that keyword.
    const keysAreNames = isInSchema ? keyword === 'properties' : NAME_MAP_KEYWORDS.has(keyword);
    if (keysAreNames) return mapValues(members, (member) => this.copyNode(member, { isInSchema, inlinedRefs }));

    return mapValues(members, (member, key) => this.copyKeywordValue(key, member, context));
  }

  private copyKeywordValue(keyword: string, value: unknown, parent: NodeContext): unknown {
    const isReferencedValue = keyword === 'value' && Boolean(getOwn(value, '$ref'));
    if (DATA_KEYWORDS.has(keyword) && !isReferencedValue) {
      // Data stays as it is. Linters still follow the references in it, so the components that they name are kept.
      for (const ref of findReferenceTargets(value, 'the spec')) this.usedComponents.addReference(ref, false);
      return value;
    }

    if (keyword === 'discriminator' && getOwn(value, 'mapping')) return this.copyDiscriminator(asObject(value));

    const isInSchema = parent.isInSchema || SCHEMA_KEYWORDS.has(keyword);
    return this.copyNode(value, { keyword, isInSchema, inlinedRefs: parent.inlinedRefs });
  }

  /** Discriminator Object: `mapping` refers to schemas without `$ref`, by a reference or by a plain schema name. */
  private copyDiscriminator(discriminator: JsonObject): JsonObject {
    const mapping = mapValues(asObject(discriminator.mapping), (value) => {
      const target = String(value);
      const ref = target.startsWith('#/') ? target : `#/components/schemas/${target}`;
      return this.usedComponents.addReference(ref, true) ?? target;
    });
    return { ...discriminator, mapping };
  }

  /** Keeps only the Link Objects whose `operationId` names an exported operation. */
  private removeLinksToOtherOperations(links: JsonObject): JsonObject {
    const keptLinks = Object.entries(links).filter(([, link]) => {
      const { operationId } = this.spec.resolve(link);
      return this.exportedOperationIds.has(String(operationId));
    });
    return Object.fromEntries(keptLinks);
  }
}
