// Mirrors the `given` paths of the `spectral:oas` rules (@stoplight/spectral-rulesets) that search the whole resolved
// document with `..`.
//
// Each JSONPath is split into a test of the value and a test of its path, so that suspects.ts can test a shared value
// only once. A "suspect" is a value that the rule may report. The tests leave out only values that the rule would
// certainly accept, and Spectral's own function checks every suspect, so the findings are the same.

import { getOwn, isObject, type JsonObject } from '../../base/json.js';
import { areSurelyValid, getMediaExamples, getSchemaExamples } from './examples.js';
import { hasNoDuplicates } from './schema-support.js';

export interface DeepRule {
  /** Returns the paths, from `node`, of the values that the rule may report. An empty path is the node itself. */
  findSuspects(node: JsonObject): string[][];
  /** Whether the rule's JSONPath selects a suspect that is at this path from the root. */
  matchesPath(path: string[]): boolean;
}

// These are shared, because `findSuspects` runs for every object of the document.
const NO_SUSPECTS: string[][] = [];
const NODE_ITSELF: string[][] = [[]];

const MARKDOWN_FIELDS = ['description', 'title'];

/** In OpenAPI 3, the objects that have a schema and examples are under these keys. */
const OAS3_MEDIA_CONTAINERS = ['content', 'headers', 'parameters'];

/** In Swagger 2, schemas are under these keys. */
const OAS2_SCHEMA_CONTAINERS = ['definitions', 'parameters', 'responses'];

/** The length of `paths./pets.get.parameters.0.examples.name`, the shortest path to an example in an operation. */
const MIN_OPERATION_EXAMPLE_PATH_LENGTH = 7;

const duplicatedEnumEntryRule: DeepRule = {
  findSuspects: (node) => (Array.isArray(node.enum) && !hasNoDuplicates(node.enum) ? [['enum']] : NO_SUSPECTS),
  // Directly under `properties`, `enum` is the name of a property and not a keyword.
  matchesPath: (path) => path.length > 1 && path.at(-2) !== 'properties',
};

const typedEnumRule: DeepRule = {
  findSuspects({ type, enum: values }) {
    if (!Array.isArray(values) || !type) return NO_SUSPECTS;

    const isValidStringEnum = type === 'string' && values.every((value) => typeof value === 'string');
    return isValidStringEnum ? NO_SUSPECTS : NODE_ITSELF;
  },
  matchesPath: (path) => path.length > 0,
};

const exampleValueRule: DeepRule = {
  findSuspects({ examples }) {
    if (typeof examples !== 'object' || examples === null) return NO_SUSPECTS;

    const suspectNames = Object.keys(examples).filter((name) => !hasExactlyOneValue(getOwn(examples, name)));
    return suspectNames.map((name) => ['examples', name]);
  },
  matchesPath: isExampleObjectPath,
};

/** The keys are the names of the rules in `spectral:oas`. */
export const DEEP_RULES = new Map<string, DeepRule>([
  ['duplicated-entry-in-enum', duplicatedEnumEntryRule],
  ['no-eval-in-markdown', createMarkdownRule('eval(')],
  ['no-script-tags-in-markdown', createMarkdownRule('<script')],
  ['typed-enum', typedEnumRule],
  ['oas3-examples-value-or-externalValue', exampleValueRule],
  ['oas3-valid-media-example', createMediaExampleRule(3, OAS3_MEDIA_CONTAINERS)],
  ['oas3-valid-schema-example', createSchemaExampleRule(3, isOas3SchemaPath)],
  ['oas2-valid-media-example', createMediaExampleRule(2, ['responses'])],
  ['oas2-valid-schema-example', createSchemaExampleRule(2, (path) => isBelowAny(path, OAS2_SCHEMA_CONTAINERS))],
]);

function createMarkdownRule(forbiddenText: string): DeepRule {
  const isSuspect = (text: unknown) => typeof text === 'string' && text.includes(forbiddenText);

  return {
    findSuspects(node) {
      if (!isSuspect(node.description) && !isSuspect(node.title)) return NO_SUSPECTS;
      return MARKDOWN_FIELDS.filter((field) => isSuspect(node[field])).map((field) => [field]);
    },
    matchesPath: () => true,
  };
}

/** For examples that stand beside a schema, as in a media type, a parameter or a header. */
function createMediaExampleRule(oasVersion: number, containerKeys: string[]): DeepRule {
  return {
    findSuspects(node) {
      if (!node.schema || !hasMediaExample(node, oasVersion)) return NO_SUSPECTS;
      return areSurelyValid(getMediaExamples(node, oasVersion), node.schema, oasVersion) ? NO_SUSPECTS : NODE_ITSELF;
    },
    matchesPath: (path) => isBelowAny(path, containerKeys),
  };
}

/** For examples and defaults that are inside a schema. */
function createSchemaExampleRule(oasVersion: number, isSchemaPath: (path: string[]) => boolean): DeepRule {
  return {
    findSuspects(node) {
      if (!hasSchemaExample(node, oasVersion) || !looksLikeSchema(node)) return NO_SUSPECTS;
      return areSurelyValid(getSchemaExamples(node, oasVersion), node, oasVersion) ? NO_SUSPECTS : NODE_ITSELF;
    },
    matchesPath: (path) => path.at(-1) !== 'properties' && isSchemaPath(path),
  };
}

function hasMediaExample(node: JsonObject, oasVersion: number): boolean {
  if (node.examples) return true;
  return oasVersion === 3 && node.example !== undefined;
}

function hasSchemaExample(node: JsonObject, oasVersion: number): boolean {
  if (node.example !== undefined || node.default !== undefined) return true;
  return oasVersion === 2 && node['x-example'] !== undefined;
}

function looksLikeSchema(node: JsonObject): boolean {
  return Boolean(node.enum || node.type || node.format || node.$ref || node.properties || node.items);
}

/** An Example Object must have `value` or `externalValue`, but not both. */
function hasExactlyOneValue(example: unknown): boolean {
  if (!isObject(example)) return false;

  const hasValue = 'value' in example;
  const hasExternalValue = 'externalValue' in example;
  return hasValue !== hasExternalValue;
}

function isBelowAny(path: string[], ancestorKeys: string[]): boolean {
  return path.slice(0, -1).some((key) => ancestorKeys.includes(key));
}

function isOas3SchemaPath(path: string[]): boolean {
  const isInSchemaComponents = path[0] === 'components' && path[1] === 'schemas' && path.length > 2;
  return isInSchemaComponents || isBelowAny(path, OAS3_MEDIA_CONTAINERS);
}

/** `path` ends with `examples` and the name of one example. */
function isExampleObjectPath(path: string[]): boolean {
  const [section] = path;
  // In `….headers.ETag.examples.name`, the container is `headers`.
  const container = path.at(-4) ?? '';

  if (section === 'paths') {
    return path.length >= MIN_OPERATION_EXAMPLE_PATH_LENGTH && OAS3_MEDIA_CONTAINERS.includes(container);
  }
  if (section !== 'components') return false;

  const isExampleComponent = path.length === 3;
  const isInParameterOrHeaderComponent = path.length === 5 && (container === 'parameters' || container === 'headers');
  return isExampleComponent || isInParameterOrHeaderComponent;
}
