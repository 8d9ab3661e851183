import { asArray, asObject, asString, getOwn, isObject, type JsonObject, mapValues } from '../base/json.js';
import { getMediaKind } from '../base/media-type.js';
import { suggest } from '../base/suggestions.js';
import { escapeMarkup } from '../base/text.js';
import type { Catalog } from '../catalog/catalog.js';
import type { CatalogEntry } from '../catalog/entries.js';
import type { Operation } from '../catalog/operation.js';
import { type Criterion, readCriterion } from './criteria.js';
import { compileValue, type Known, pointerPath, structureOfJson, type Template, Unsupported } from './expression.js';

export interface Step {
  id: string;
  entry: CatalogEntry;
  /** By `location.name`. */
  params: Record<string, Template>;
  body?: Template;
  contentType?: string;
  replacements: { path: string[]; value: Template }[];
  criteria: Criterion[];
  outputs: Record<string, Template>;
}

export interface StepContext {
  catalog: Catalog;
  components: JsonObject;
  /** The workflow's own parameters, which apply to each step that takes them. */
  shared: unknown[];
  known: Known;
}

const LISTS = ['steps', 'parameters', 'successCriteria', 'replacements'];
const MAPS = ['inputs', 'outputs', 'requestBody'];

/** What is not understood must not be skipped: it may be the check that guards a write. */
export function refuseOthers(node: JsonObject, supported: string[]): void {
  const other = Object.keys(node).find((key) => !supported.includes(key) && !key.startsWith('x-'));
  if (other) throw new Unsupported(`${other} is not supported; what is supported here is ${supported.join(', ')}`);
  for (const [key, value] of Object.entries(node).filter(([, member]) => member !== null)) {
    if (LISTS.includes(key) && !Array.isArray(value))
      throw new Unsupported(`${key} must be a list, with a "-" before each item`);
    if (MAPS.includes(key) && !isObject(value)) throw new Unsupported(`${key} must be a map of names to values`);
  }
}

/** Step Object. */
export async function readStep(node: JsonObject, context: StepContext): Promise<Step> {
  refuseOthers(node, [
    'stepId',
    'description',
    'operationId',
    'operationPath',
    'parameters',
    'requestBody',
    'successCriteria',
    'outputs',
  ]);
  const entry = entryOf(node, context.catalog);
  const operation = context.catalog.getOperation(entry);
  const answered = { ...context.known, hasResponse: true };
  return {
    id: String(node.stepId),
    entry,
    params: readParameters(asArray(node.parameters), operation, context),
    ...readBody(asObject(node.requestBody), operation, context.known),
    criteria: await Promise.all(asArray(node.successCriteria).map((criterion) => readCriterion(criterion, answered))),
    outputs: mapValues(asObject(node.outputs), (output) => compileValue(output, answered)),
  };
}

function entryOf({ operationId, operationPath }: JsonObject, catalog: Catalog): CatalogEntry {
  const [, path, method] = pointerPath(asString(operationPath)?.split('#')[1] ?? '');
  const name =
    asString(operationId)?.replace(/^\$sourceDescriptions\.[\w-]+\./, '') ?? (path && method && `${method} ${path}`);
  if (!name) throw new Unsupported('it needs an operationId, or an operationPath that points at an operation');
  const entry = catalog.findIncludingHidden(name);
  if (entry) return entry;
  throw new Unsupported(
    `the API has no operation ${name}. ${suggest(
      name,
      catalog.entries.map(({ id }) => id),
      'operations',
    ).replace(/\.$/, '')}`,
  );
}

/** Parameter and Reusable Objects. */
function readParameters(
  nodes: unknown[],
  operation: Operation,
  { components, shared, known }: StepContext,
): Step['params'] {
  const params = new Map<string, Template>();
  for (const given of [...shared, ...nodes]) {
    const { reference, ...inline } = asObject(given);
    const reused =
      reference === undefined
        ? {}
        : getOwn(components.parameters, String(reference).replace(/^\$components\.parameters\./, ''));
    if (!reused) throw new Unsupported(`${reference} leads to no parameter`);
    const { name, in: place, value } = { ...asObject(reused), ...inline };
    const same = (a: string) => (place === 'header' ? a.toLowerCase() === String(name).toLowerCase() : a === name);
    const parameter = operation.parameters.find(
      (candidate) => same(candidate.name) && (place ?? candidate.location) === candidate.location,
    );
    if (parameter) params.set(parameter.key, compileValue(value, known));
    else if (/^authorization$/i.test(String(name)))
      throw new Unsupported("an Authorization parameter is not supported; credentials come from the server's settings");
    else if (nodes.includes(given)) {
      throw new Unsupported(
        `${operation.id} has no ${place ?? 'such'} parameter ${name}. ${suggest(
          String(name),
          operation.parameters.map(({ key }) => key),
          'parameters',
        ).replace(/\.$/, '')}`,
      );
    }
  }
  return Object.fromEntries(params);
}

/** Request Body Object. */
function readBody(
  node: JsonObject,
  operation: Operation,
  known: Known,
): Pick<Step, 'body' | 'contentType' | 'replacements'> {
  refuseOthers(node, ['contentType', 'payload', 'replacements']);
  const contentType = asString(node.contentType);
  const type = contentType ?? operation.body?.media[0].type ?? '';
  let { payload } = node;
  if (typeof payload === 'string' && getMediaKind(type) === 'json') payload = structureOfJson(payload);
  else if (typeof payload === 'string' && getMediaKind(type) === 'form' && payload.includes('='))
    payload = Object.fromEntries(new URLSearchParams(payload.trim()));
  const replacements = asArray(node.replacements)
    .map(asObject)
    .map(({ target, value }) => {
      if (!String(target).startsWith('/') || type.includes('xml'))
        throw new Unsupported(`the replacement target ${target} is not supported; only JSON Pointers are`);
      return { path: pointerPath(String(target)), value: compileValue(value, known) };
    });
  return {
    contentType,
    replacements,
    body:
      payload === undefined ? undefined : compileValue(payload, known, type.includes('xml') ? escapeMarkup : undefined),
  };
}
