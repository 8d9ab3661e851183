import { getErrorMessage } from '../base/errors.js';
import { asObject, isObject, type JsonObject, mapValues } from '../base/json.js';
import { EMBEDDED } from './bundle.js';
import { markCollection, restoreCollections } from './collection-formats.js';
import { invalidSpecError } from './parse.js';
import { Spec } from './spec.js';

export async function upgradeSwagger2(root: JsonObject, name: string): Promise<JsonObject> {
  const { convertObj } = (await import('swagger2openapi')).default;
  try {
    const swagger = inOnePiece(root);
    swagger.paths = mapValues(asObject(swagger.paths), withLowerCaseMethods);
    const { openapi } = await convertObj(swagger, { patch: true, warnOnly: true, resolve: false });
    restoreCollections(openapi);
    return asObject(openapi);
  } catch (error) {
    throw invalidSpecError(
      `${name}: this Swagger 2.0 document cannot be read: ${getErrorMessage(error)}.`,
      'Mend that and try again.',
    );
  }
}

function withLowerCaseMethods(item: unknown): unknown {
  if (!isObject(item)) return item;
  return Object.fromEntries(
    Object.entries(item).map(([key, node]) => [
      /^(?:get|put|post|delete|options|head|patch)$/i.test(key) ? key.toLowerCase() : key,
      node,
    ]),
  );
}

/**
 * A copy without YAML aliases, which the converter would rewrite twice, and without embedded files, which it would
 * drop. Their schemas become definitions, and their other parts are put in place.
 */
function inOnePiece(root: JsonObject): JsonObject {
  const spec = new Spec(root);
  const { openapi: _mislabelled, components: _files, definitions, ...rest } = root;
  const schemas = new Map(Object.entries(asObject(definitions)));
  const names = new Map<string, string>();
  const defined = (ref: string) => {
    const known = names.get(ref);
    if (known) return known;
    const wanted = ref.replace(/^.*\/|-[\da-f]{16}$/g, '').replace(/[^\w.-]+/g, '_');
    const name = schemas.has(wanted) ? `${wanted}_${names.size}` : wanted;
    names.set(ref, name);
    schemas.set(name, spec.lookup(ref));
    return name;
  };
  const copy = (node: unknown, inSchema: boolean, within: string[]): unknown => {
    if (Array.isArray(node)) return node.map((item) => copy(item, inSchema, within));
    if (!isObject(node)) return node;
    const ref = typeof node.$ref === 'string' && node.$ref.startsWith(EMBEDDED) ? node.$ref : undefined;
    if (ref && !inSchema) return within.includes(ref) ? {} : copy(spec.resolve(node), false, [...within, ref]);
    const copied = mapValues(node, (member, key) => copy(member, inSchema || key === 'schema', within));
    if (ref) return { ...copied, $ref: `#/definitions/${defined(ref)}` };
    return inSchema ? copied : markCollection(copied);
  };
  const swagger = asObject(copy(rest, false, []));
  // The map grows while it is walked.
  for (const [name, schema] of schemas) schemas.set(name, copy(schema, true, []));
  return { ...swagger, swagger: '2.0', definitions: Object.fromEntries(schemas) };
}
