import { groupBy } from '../base/collections.js';
import { asArray, asObject, asString, isObject, type JsonObject } from '../base/json.js';
import { getMediaKind, type MediaKind } from '../base/media-type.js';
import { BROKEN, type Spec } from '../spec/spec.js';
import { type CatalogEntry, getOperationObjects, getPathItem } from './entries.js';
import { getPathTemplate, QUERY_TEMPLATE } from './routes.js';

const LOCATIONS = ['path', 'query', 'header', 'cookie', 'querystring'] as const;
export type Location = (typeof LOCATIONS)[number];

// The specification has the first three ignored as parameters. The others belong to the connection.
const RESERVED_HEADER =
  /^(?:accept|content-type|authorization|host|content-length|transfer-encoding|connection|upgrade|proxy-authorization)$/i;

/** No operation's own tool may have one of these names. */
export const RESERVED_TOOL_NAMES = [
  'search_operations',
  'list_operations',
  'get_operation_schema',
  'invoke_operation',
  'confirm_operation',
  'read_result',
];

export interface Parameter {
  /** Its name in `params`: the plain name, or `query.id` where two locations share one. */
  key: string;
  name: string;
  location: Location;
  required: boolean;
  /** With the parameter's own description, example and deprecation folded in. */
  schema: JsonObject;
  style: string;
  explode: boolean;
  allowReserved: boolean;
  multiSegment: boolean;
  /** Set where the parameter has `content` in place of `schema`. */
  mediaType?: string;
}

export interface Media {
  type: string;
  kind: MediaKind;
  schema: unknown;
  encoding: JsonObject;
}

export interface Operation extends CatalogEntry {
  description: string;
  /** Its name when it is pinned. */
  toolName?: string;
  parameters: Parameter[];
  /** Its media types in order of preference. */
  body?: { required: boolean; media: [Media, ...Media[]] };
  success: { media: Media[]; headers: string[] };
  servers: unknown[];
  /** Undefined where the spec says nothing, and empty where the operation needs no credential. */
  security?: JsonObject[];
  /** What is wrong with its definition. */
  problems: string[];
}

export function readOperation(spec: Spec, entry: CatalogEntry): Operation {
  const pathItem = getPathItem(spec, entry.path);
  const node = getOperationObjects(spec, pathItem).get(entry.method) ?? {};
  const problems: string[] = [];
  const resolve = (part: unknown) => {
    const resolved = spec.resolve(part);
    if (resolved[BROKEN]) problems.push(String(resolved[BROKEN]));
    return resolved;
  };
  const declared = [...asArray(pathItem.parameters), ...asArray(node.parameters)].map(resolve);
  const security = node.security ?? (asArray(spec.root.security).length > 0 ? spec.root.security : undefined);
  return {
    ...entry,
    toolName: asString(node['x-mcp-tool-name']),
    description:
      asString(node['x-mcp-description']) ?? asString(node.description) ?? asString(pathItem.description) ?? '',
    parameters: readParameters(declared, entry.path),
    body: readBody(spec, resolve(node.requestBody), entry.method),
    success: readSuccess(asObject(node.responses), resolve),
    servers: entry.servers ?? asArray(spec.root.servers),
    security: Array.isArray(security) ? security.filter(isObject) : undefined,
    problems,
  };
}

function readParameters(declared: JsonObject[], path: string): Parameter[] {
  const inTemplate = [...getPathTemplate(path).matchAll(/\{([^{}]+)\}/g)].map((match) => match[1] ?? '');
  const inQuery = [...path.matchAll(QUERY_TEMPLATE)].flatMap((match) => match[1]?.match(/[^,*]+/g) ?? []);
  const undeclared = [
    ...inTemplate.map((name) => ({ name, in: 'path', schema: { type: 'string' } })),
    ...inQuery.map((name) => ({ name, in: 'query' })),
  ];
  const byIdentity = new Map<string, Parameter>();
  // Later ones replace earlier ones, so the operation's win over the path item's.
  for (const parameter of [...undeclared, ...declared].flatMap((node) => readParameter(node) ?? [])) {
    const { name, location } = parameter;
    if (location === 'header' ? RESERVED_HEADER.test(name) : location === 'path' && !inTemplate.includes(name))
      continue;
    byIdentity.set(`${location}.${location === 'header' ? name.toLowerCase() : name}`, parameter);
  }
  const parameters = [...byIdentity.values()];
  for (const sharing of groupBy(parameters, ({ name }) => name).values()) {
    if (sharing.length > 1) for (const parameter of sharing) parameter.key = `${parameter.location}.${parameter.name}`;
  }
  return parameters;
}

/** Parameter Object. */
export function readParameter(node: JsonObject): Parameter | undefined {
  const location = LOCATIONS.find((candidate) => candidate === String(node.in).toLowerCase());
  if (!location || node.name === undefined || node.name === '') return undefined;
  const name = String(node.name);
  const [content] = readMedia(node.content);
  const style = asString(node.style) ?? (location === 'query' || location === 'cookie' ? 'form' : 'simple');
  const { description, deprecated, example } = node;
  return {
    key: name,
    name,
    location,
    required: location === 'path' || node.required === true,
    schema: {
      description: node['x-mcp-description'] ?? description,
      deprecated,
      example,
      allOf: [content?.schema ?? node.schema ?? {}],
    },
    style,
    explode: typeof node.explode === 'boolean' ? node.explode : style === 'form' || style === 'cookie',
    allowReserved: node.allowReserved === true,
    multiSegment: node['x-multi-segment'] === true || (location === 'path' && name.endsWith('+')),
    ...(content && { mediaType: content.type }),
  };
}

const PREFERENCE: MediaKind[] = ['json', 'form', 'multipart', 'text', 'binary'];

/** Media Type Objects, with the easiest for a model first. */
function readMedia(content: unknown): Media[] {
  const rank = ({ type, kind }: Media) =>
    // A strategic merge keeps the rest of a list, where a plain merge patch drops it.
    type === 'application/json' || type.includes('strategic-merge')
      ? -1
      : PREFERENCE.indexOf(kind) + (type.includes('*') || type.includes('json-patch') ? 0.5 : 0);
  return Object.entries(asObject(content))
    .map(([type, node]) => ({
      type,
      kind: getMediaKind(type),
      schema: asObject(node).schema,
      encoding: asObject(asObject(node).encoding),
    }))
    .sort((a, b) => rank(a) - rank(b));
}

/** Request Body Object. */
function readBody(spec: Spec, node: JsonObject, method: string): Operation['body'] {
  const [first, ...others] = readMedia(node[BROKEN] ? { 'application/json': { schema: node } } : node.content);
  if (!first || method === 'HEAD') return undefined;
  const schema = spec.resolve(first.schema);
  const allowsNothing =
    schema.additionalProperties === false && isObject(schema.properties) && Object.keys(schema.properties).length === 0;
  if (allowsNothing && (method === 'GET' || node.required !== true)) return undefined;
  return { required: node.required === true, media: [first, ...others] };
}

/** The first successful Response Object that has content. */
function readSuccess(responses: JsonObject, resolve: (node: unknown) => JsonObject): Operation['success'] {
  const statuses = Object.keys(responses).filter((status) => status.startsWith('2'));
  const successes = (statuses.length > 0 ? statuses : ['default']).map((status) => resolve(responses[status]));
  const response = successes.find((candidate) => readMedia(candidate.content).length > 0) ?? successes[0];
  return {
    media: readMedia(response?.content),
    headers: Object.keys(asObject(response?.headers)).map((name) => name.toLowerCase()),
  };
}
