import { asArray, asObject, asString, getOwn, type JsonObject, mapValues } from '../base/json.js';
import { getMediaKind } from '../base/media-type.js';
import { suggest } from '../base/suggestions.js';
import { escapeMarkup } from '../base/text.js';
import type { Catalog } from '../catalog/catalog.js';
import type { CatalogEntry } from '../catalog/entries.js';
import type { Operation, Parameter } from '../catalog/operation.js';
import { type Criterion, readCriterion } from './criteria.js';
import { WorkflowFileError } from './errors.js';
import { type AvailableNames, type Evaluator, parseJsonPointer } from './expression.js';
import { checkFields } from './fields.js';
import { compileValue, parseJsonPayload } from './value.js';

const STEP_FIELDS = [
  'stepId',
  'description',
  'operationId',
  'operationPath',
  'parameters',
  'requestBody',
  'successCriteria',
  'outputs',
];
const REQUEST_BODY_FIELDS = ['contentType', 'payload', 'replacements'];

/** Step Object, `operationId`: the id may follow the name of its source, as in `$sourceDescriptions.shop.getPet`. */
const SOURCE_PREFIX = /^\$sourceDescriptions\.[\w-]+\./;
/** Reusable Object, `reference`: what comes before the name of the parameter. */
const PARAMETER_REFERENCE_PREFIX = /^\$components\.parameters\./;

/** One call of an operation in a workflow. */
export interface WorkflowStep {
  id: string;
  entry: CatalogEntry;
  /** The values of the parameters, by `Parameter.key`. */
  params: Record<string, Evaluator>;
  body?: Evaluator;
  contentType?: string;
  replacements: PayloadReplacement[];
  criteria: Criterion[];
  outputs: Record<string, Evaluator>;
}

/** A value that is put into the body, at the keys in `path`. */
interface PayloadReplacement {
  path: string[];
  value: Evaluator;
}

/** What a step needs from the workflow and the file around it. */
export interface StepContext {
  catalog: Catalog;
  /** The Components Object of the workflow file. */
  components: JsonObject;
  /** The parameters of the workflow. Each applies to every step whose operation takes it. */
  sharedParameters: unknown[];
  available: AvailableNames;
}

/** Arazzo 1.0, Step Object. */
export async function readStep(node: JsonObject, context: StepContext): Promise<WorkflowStep> {
  checkFields(node, STEP_FIELDS);
  const entry = getStepEntry(node, context.catalog);
  const operation = context.catalog.getOperation(entry);

  const params = readStepParameters(asArray(node.parameters), operation, context);
  const requestBody = readRequestBody(asObject(node.requestBody), operation, context.available);

  const afterResponse = { ...context.available, hasResponse: true };
  const criteria = await Promise.all(
    asArray(node.successCriteria).map((criterion) => readCriterion(criterion, afterResponse)),
  );
  const outputs = mapValues(asObject(node.outputs), (output) => compileValue(output, afterResponse));

  return { id: String(node.stepId), entry, params, ...requestBody, criteria, outputs };
}

function getStepEntry(node: JsonObject, catalog: Catalog): CatalogEntry {
  const name = findOperationName(node);
  if (!name) throw new WorkflowFileError('it needs an operationId, or an operationPath that points at an operation');

  const entry = catalog.findIncludingHidden(name);
  if (entry) return entry;

  const ids = catalog.entries.map(({ id }) => id);
  throw new WorkflowFileError(`the API has no operation ${name}. ${suggestWithoutPeriod(name, ids, 'operations')}`);
}

/** Returns the id or the route of the operation that a step calls. */
function findOperationName({ operationId, operationPath }: JsonObject): string | undefined {
  if (typeof operationId === 'string') return operationId.replace(SOURCE_PREFIX, '');
  if (typeof operationPath !== 'string') return undefined;

  // An operationPath looks like `{$sourceDescriptions.shop.url}#/paths/~1pets/get`.
  const [, pointer = ''] = operationPath.split('#');
  const [, path, method] = parseJsonPointer(pointer);
  return path && method ? `${method} ${path}` : undefined;
}

/** Parameter Object. A parameter of the step replaces the same parameter of the workflow. */
function readStepParameters(
  ownParameters: unknown[],
  operation: Operation,
  context: StepContext,
): WorkflowStep['params'] {
  const params = new Map<string, Evaluator>();
  for (const node of [...context.sharedParameters, ...ownParameters]) {
    const { name, in: location, value } = resolveReusableParameter(node, context.components);
    const parameter = findParameter(operation, name, location);

    if (parameter) {
      params.set(parameter.key, compileValue(value, context.available));
    } else if (String(name).toLowerCase() === 'authorization') {
      throw new WorkflowFileError(
        "an Authorization parameter is not supported; credentials come from the server's settings",
      );
    } else if (ownParameters.includes(node)) {
      throw unknownParameterError(operation, name, location);
    }
  }
  return Object.fromEntries(params);
}

/** Reusable Object: fields beside `reference`, such as `value`, replace those of the component. */
function resolveReusableParameter(node: unknown, components: JsonObject): JsonObject {
  const { reference, ...ownFields } = asObject(node);
  if (reference === undefined) return ownFields;

  const component = getOwn(components.parameters, String(reference).replace(PARAMETER_REFERENCE_PREFIX, ''));
  if (!component) throw new WorkflowFileError(`${reference} does not refer to a parameter`);
  return { ...asObject(component), ...ownFields };
}

/** Without a location, the first parameter with the name is taken. */
function findParameter(operation: Operation, name: unknown, location: unknown): Parameter | undefined {
  const hasLocation = location !== undefined && location !== null;
  return operation.parameters.find((parameter) => {
    if (hasLocation && parameter.location !== location) return false;
    if (location === 'header') return parameter.name.toLowerCase() === String(name).toLowerCase();
    return parameter.name === name;
  });
}

function unknownParameterError(operation: Operation, name: unknown, location: unknown): WorkflowFileError {
  const keys = operation.parameters.map(({ key }) => key);
  const suggestion = suggestWithoutPeriod(String(name), keys, 'parameters');
  return new WorkflowFileError(`${operation.id} has no ${location ?? 'such'} parameter ${name}. ${suggestion}`);
}

/** Request Body Object. */
function readRequestBody(
  node: JsonObject,
  operation: Operation,
  available: AvailableNames,
): Pick<WorkflowStep, 'body' | 'contentType' | 'replacements'> {
  checkFields(node, REQUEST_BODY_FIELDS);
  const contentType = asString(node.contentType);
  const defaultType = operation.body?.media[0].type ?? '';
  const mediaType = contentType ?? defaultType;
  const isXml = mediaType.includes('xml');

  const payload = parsePayload(node.payload, mediaType);
  const replacements = asArray(node.replacements).map((replacement) => readReplacement(replacement, isXml, available));
  if (payload === undefined) return { contentType, replacements, body: undefined };

  // An XML payload stays text, so the values that are put into it must be escaped.
  const body = compileValue(payload, available, isXml ? escapeMarkup : undefined);
  return { contentType, replacements, body };
}

/** JSON or a form that is written as text becomes a structure, so that no value can add fields to it. */
function parsePayload(payload: unknown, mediaType: string): unknown {
  if (typeof payload !== 'string') return payload;

  const kind = getMediaKind(mediaType);
  if (kind === 'json') return parseJsonPayload(payload);
  if (kind === 'form' && payload.includes('=')) return Object.fromEntries(new URLSearchParams(payload.trim()));
  return payload;
}

/** Payload Replacement Object. In an XML payload, the target would be an XPath, which is not supported. */
function readReplacement(node: unknown, isXml: boolean, available: AvailableNames): PayloadReplacement {
  const fields = asObject(node);
  const target = String(fields.target);
  if (isXml || !target.startsWith('/')) {
    throw new WorkflowFileError(`the replacement target ${target} is not supported; only JSON Pointers are`);
  }
  return { path: parseJsonPointer(target), value: compileValue(fields.value, available) };
}

/** `readWorkflows` adds the final period to every message. */
function suggestWithoutPeriod(name: string, candidates: string[], pluralNoun: string): string {
  const suggestion = suggest(name, candidates, pluralNoun);
  return suggestion.endsWith('.') ? suggestion.slice(0, -1) : suggestion;
}
