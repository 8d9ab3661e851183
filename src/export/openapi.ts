import {
  asArray,
  asObject,
  asStrings,
  getAtPath,
  getOwn,
  isObject,
  type JsonObject,
  mapValues,
  withValueAtPath,
} from '../base/json.js';
import type { Catalog } from '../catalog/catalog.js';
import { getComponentPath } from '../catalog/components.js';
import { getOperationObjects, getPathItem } from '../catalog/entries.js';
import type { ServerSettings } from '../request/servers.js';
import { findReferenceTargets } from '../spec/references.js';
import { BROKEN_REF_KEY, getReferenceKeys, type Spec } from '../spec/spec.js';

const FIXED_METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query'];
const KINDS = [
  'schemas',
  'responses',
  'parameters',
  'examples',
  'requestBodies',
  'headers',
  'securitySchemes',
  'links',
  'callbacks',
  'pathItems',
  'mediaTypes',
];
const DATA_KEYS = ['example', 'default', 'enum', 'const', 'value'];
const SCHEMA_KEYS = ['schema', 'itemSchema'];

/** Copies parts of a spec, and gathers the components that they refer to. */
class Gatherer {
  readonly components = new Map<string, Map<string, unknown>>();
  private readonly hoisted = new Map<string, string>();
  private readonly waiting: { kind: string; name: string; value: unknown }[] = [];

  constructor(
    private readonly spec: Spec,
    private readonly offeredIds: Set<string>,
  ) {}

  /** `key` is the one that holds the node. Under `properties`, keys are only names. */
  copy(node: unknown, key = '', inSchema = false, inlined: string[] = []): unknown {
    if (Array.isArray(node)) {
      // Without a name and a place, a parameter would make the whole document invalid.
      const items =
        key === 'parameters' && !inSchema ? node.filter((item) => !this.spec.resolve(item)[BROKEN_REF_KEY]) : node;
      return items.map((item) => this.copy(item, '', inSchema, inlined));
    }
    if (!isObject(node)) return node;
    const holdsNames =
      ['properties', 'responses', 'examples', 'headers'].includes(key) && (key === 'properties') === inSchema;
    if (node[BROKEN_REF_KEY]) return { description: `Broken in the original: ${node[BROKEN_REF_KEY]}` };
    const { $ref, ...rest } = node;
    const pointer = typeof $ref === 'string' ? this.pointerFor($ref, inSchema) : undefined;
    if (typeof $ref === 'string' && pointer === undefined)
      return inlined.includes($ref) ? {} : this.copy(this.spec.resolve(node), key, inSchema, [...inlined, $ref]);
    const members = Object.entries(pointer ? rest : node).filter(
      ([, member]) => key !== 'links' || inSchema || this.isOfferedLink(member),
    );
    const copied = members.map(([name, member]) => {
      if (!holdsNames && DATA_KEYS.includes(name) && !(name === 'value' && getOwn(member, '$ref'))) {
        // It is data, but linters follow its references all the same.
        for (const ref of findReferenceTargets(member, 'the spec')) this.pointerFor(ref, false);
        return [name, member];
      }
      if (!holdsNames && name === 'discriminator' && getOwn(member, 'mapping'))
        return [name, this.withMapping(asObject(member))];
      return [
        name,
        this.copy(member, holdsNames ? '' : name, inSchema || (SCHEMA_KEYS.includes(name) && !holdsNames), inlined),
      ];
    });
    return { ...(pointer && { $ref: pointer }), ...Object.fromEntries(copied) };
  }

  private isOfferedLink(link: unknown): boolean {
    return this.offeredIds.has(String(this.spec.resolve(link).operationId));
  }

  private withMapping(discriminator: JsonObject): JsonObject {
    const pointerOf = (target: string) =>
      this.pointerFor(target.startsWith('#/') ? target : `#/components/schemas/${target}`, true) ?? target;
    return {
      ...discriminator,
      mapping: mapValues(asObject(discriminator.mapping), (target) => pointerOf(String(target))),
    };
  }

  /** Generators want references only to components. Any other schema becomes one, and anything else is put in place. */
  private pointerFor(ref: string, inSchema: boolean): string | undefined {
    const target = this.spec.lookup(ref);
    if (getOwn(target, BROKEN_REF_KEY)) return undefined;
    const [root, kind = '', name] = getComponentPath(ref);
    if (root === 'components' && KINDS.includes(kind) && name !== undefined) {
      this.need(kind, name, getAtPath(this.spec.root, [root, kind, name]));
      return ref;
    }
    if (!inSchema) return undefined;
    const hoisted = this.hoisted.get(ref) ?? this.freeName(ref);
    this.hoisted.set(ref, hoisted);
    this.need('schemas', hoisted, target);
    return `#/components/schemas/${hoisted}`;
  }

  private freeName(ref: string): string {
    const wanted = (ref.split('/').at(-1) ?? '').replace(/-[\da-f]{16}$/, '').replace(/[^\w.-]+/g, '_') || 'Schema';
    const isTaken = (name: string) =>
      this.components.get('schemas')?.has(name) ||
      getAtPath(this.spec.root, ['components', 'schemas', name]) !== undefined;
    let name = wanted;
    for (let copy = 2; isTaken(name); copy++) name = `${wanted}_${copy}`;
    return name;
  }

  private need(kind: string, name: string, value: unknown): void {
    const ofKind = this.components.get(kind) ?? new Map<string, unknown>();
    if (!ofKind.has(name)) this.waiting.push({ kind, name, value });
    this.components.set(kind, ofKind.set(name, ofKind.get(name)));
  }

  /** A discriminator stands for every schema that extends its own, though nothing refers to them. */
  private needSubtypes(parent: string): void {
    const isParent = (part: unknown) =>
      getReferenceKeys(String(getOwn(part, '$ref'))).join() === `components,schemas,${parent}`;
    for (const [name, schema] of Object.entries(asObject(getOwn(this.spec.root.components, 'schemas'))))
      if (asArray(getOwn(schema, 'allOf')).some(isParent)) this.need('schemas', name, schema);
  }

  finish(): JsonObject {
    for (const { kind, name, value } of this.waiting) {
      this.components.get(kind)?.set(name, this.copy(value, '', kind === 'schemas'));
      if (kind === 'schemas' && getOwn(value, 'discriminator')) this.needSubtypes(name);
    }
    return Object.fromEntries(
      [...this.components].map(([kind, members]) => [
        kind,
        Object.fromEntries([...members].sort(([a], [b]) => (a < b ? -1 : 1))),
      ]),
    );
  }
}

function withDefaults(servers: unknown, chosen: Record<string, string>): unknown {
  if (!Array.isArray(servers)) return servers;
  return servers.map((server) =>
    Object.entries(chosen)
      .filter(([name]) => getOwn(getOwn(server, 'variables'), name))
      .reduce((changed, [name, value]) => withValueAtPath(changed, ['variables', name, 'default'], value), server),
  );
}

/** One self-contained document with only the offered operations, and only what they use. */
export function smallerSpec(catalog: Catalog, { baseUrl, variables }: ServerSettings): JsonObject {
  const { spec } = catalog;
  const entries = catalog.entries.filter((entry) => !entry.isWorkflow);
  const gatherer = new Gatherer(spec, new Set(entries.map(({ id }) => id)));
  const withOurServers = (node: JsonObject) =>
    asObject(withValueAtPath(node, ['servers'], baseUrl ? undefined : withDefaults(node.servers, variables)));
  const paths = new Map<string, unknown>();
  for (const { id, path, method } of entries) {
    const item = getPathItem(spec, path);
    const shared = Object.entries(withOurServers(item)).filter(
      ([key]) => ![...FIXED_METHODS, 'additionaloperations'].includes(key.toLowerCase()),
    );
    const place = FIXED_METHODS.includes(method.toLowerCase())
      ? [method.toLowerCase()]
      : ['additionalOperations', method];
    const operation = gatherer.copy({
      ...withOurServers(asObject(getOperationObjects(spec, item).get(method))),
      operationId: id,
    });
    paths.set(path, withValueAtPath(paths.get(path) ?? gatherer.copy(Object.fromEntries(shared)), place, operation));
  }
  const { openapi, info, jsonSchemaDialect, servers, security, tags, externalDocs, webhooks, components } = spec.root;
  const used = new Set(entries.flatMap((entry) => entry.tags));
  const parents = asStrings(
    asArray(tags)
      .filter((tag) => used.has(String(getOwn(tag, 'name'))))
      .map((tag) => getOwn(tag, 'parent')),
  );
  const document = {
    openapi: /^3\.\d\.\d/.test(String(openapi)) ? openapi : `${Number.parseFloat(String(openapi)).toFixed(1)}.0`,
    ...asObject(
      gatherer.copy({ info, jsonSchemaDialect, externalDocs, security, ...(catalog.hidesNothing && { webhooks }) }),
    ),
    servers: baseUrl
      ? [{ url: baseUrl.origin + baseUrl.pathname.replace(/\/$/, '') }]
      : withDefaults(servers, variables),
    tags: tags && asArray(tags).filter((tag) => [...used, ...parents].includes(String(getOwn(tag, 'name')))),
    paths: Object.fromEntries(paths),
  };
  const securitySchemes =
    getOwn(components, 'securitySchemes') &&
    mapValues(asObject(getOwn(components, 'securitySchemes')), (scheme) => spec.resolve(scheme));
  return { ...document, components: { ...gatherer.finish(), securitySchemes } };
}
