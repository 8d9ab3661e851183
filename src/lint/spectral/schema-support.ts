// Mirrors the step in which the `schema` function of @stoplight/spectral-functions compiles a schema with Ajv.
//
// Spectral chooses a JSON Schema dialect for each OpenAPI version, and reports a schema that does not compile. This
// file calls a schema supported only if it compiles, and means the same, in every dialect. So schema-matcher.ts gives
// Ajv's answer for it. All other schemas are left to Spectral.

import { toCanonicalJson } from '../../base/exact-json.js';
import { asArray, asObject, isObject, type JsonObject } from '../../base/json.js';
import { toList } from '../../base/to-list.js';

/**
 * - `supported`: schema-matcher.ts can check values against it.
 * - `unresolved`: it still contains a `$ref`, because that reference is circular. Ajv cannot compile it, and Spectral
 *   ignores that error, so no example of it is ever reported.
 * - `unsupported`: only Spectral can tell.
 */
export type SchemaSupport = 'supported' | 'unresolved' | 'unsupported';

type KeywordCheck = (value: unknown, schema: JsonObject) => boolean;

export const COMPOSITION_KEYWORDS = ['allOf', 'anyOf', 'oneOf'];

const TYPE_NAMES = new Set<unknown>(['string', 'number', 'integer', 'boolean', 'array', 'object', 'null']);

/** A reference to a component. Ajv gets one schema without the document around it, so it cannot follow this. */
const COMPONENT_REFERENCE = /^#\/components\/[\w./-]+$/;

/** Keywords that do not limit what a schema accepts, each with a check of the values that every dialect allows. */
const ANNOTATION_KEYWORDS = new Map<string, KeywordCheck>([
  ['title', isString],
  ['description', isString],
  ['default', isAnything],
  ['example', isAnything],
  ['examples', Array.isArray],
  ['deprecated', isBoolean],
  ['readOnly', isBoolean],
  ['writeOnly', isBoolean],
  ['discriminator', isAnything],
  ['xml', isAnything],
  ['externalDocs', isAnything],
]);

/** Keywords that mean the same in every dialect, each with a check of the values that every dialect allows. */
const SUPPORTED_KEYWORDS = new Map<string, KeywordCheck>([
  ...ANNOTATION_KEYWORDS,
  ['type', isValidType],
  ['nullable', isValidNullable],
  ['enum', isNonEmptySet],
  ['required', (value) => isNonEmptySet(value) && value.every(isString)],
  ['properties', isObject],
  ['additionalProperties', (value) => isBoolean(value) || isObject(value)],
  ['items', isObject],
  ['allOf', isNonEmptyArray],
  ['anyOf', isNonEmptyArray],
  ['oneOf', isNonEmptyArray],
  ['format', isString],
  ['pattern', isValidPattern],
  ['minimum', Number.isFinite],
  ['maximum', Number.isFinite],
  ['uniqueItems', isBoolean],
  ['minLength', isCount],
  ['maxLength', isCount],
  ['minItems', isCount],
  ['maxItems', isCount],
  ['minProperties', isCount],
  ['maxProperties', isCount],
]);

const supportBySchema = new WeakMap<object, SchemaSupport>();

export function getSchemaSupport(schema: unknown): SchemaSupport {
  if (!isObject(schema)) return 'unsupported';

  const support = supportBySchema.get(schema) ?? classifySchema(schema);
  supportBySchema.set(schema, support);
  return support;
}

/** Compares as JSON Schema does: by content, and whatever the order of an object's keys. */
export function hasNoDuplicates(values: unknown[]): boolean {
  // Strings are the common case and need no serialising. No JSON text starts with an apostrophe, so "1" is not 1.
  const keys = values.map((value) => (typeof value === 'string' ? `'${value}` : toCanonicalJson(value)));
  return new Set(keys).size === values.length;
}

function classifySchema(schema: JsonObject): SchemaSupport {
  if (!Object.keys(schema).every((keyword) => isSupportedKeyword(keyword, schema))) return 'unsupported';

  const subschemaSupport = getSubschemas(schema).map(getSchemaSupport);
  if (subschemaSupport.includes('unsupported')) return 'unsupported';

  const containsReference = schema.$ref !== undefined || subschemaSupport.includes('unresolved');
  if (!containsReference) return 'supported';

  // Ajv skips an `anyOf` in which one option accepts everything. It may then never reach the reference, and compile.
  return asArray(schema.anyOf).some(acceptsEverything) ? 'unsupported' : 'unresolved';
}

function isSupportedKeyword(keyword: string, schema: JsonObject): boolean {
  if (keyword.startsWith('x-')) return true;
  if (keyword === '$ref') return COMPONENT_REFERENCE.test(String(schema.$ref));

  const isAllowedValue = SUPPORTED_KEYWORDS.get(keyword);
  if (!isAllowedValue) return false;
  return isAllowedValue(schema[keyword], schema);
}

function getSubschemas(schema: JsonObject): unknown[] {
  return [
    ...Object.values(asObject(schema.properties)),
    ...[schema.items, schema.additionalProperties].filter(isObject),
    ...COMPOSITION_KEYWORDS.flatMap((keyword) => asArray(schema[keyword])),
  ];
}

function acceptsEverything(schema: unknown): boolean {
  return Object.keys(asObject(schema)).every((keyword) => keyword.startsWith('x-') || ANNOTATION_KEYWORDS.has(keyword));
}

function isValidType(value: unknown): boolean {
  const types = toList(value);
  return isNonEmptySet(types) && types.every((type) => TYPE_NAMES.has(type));
}

/** Ajv refuses `nullable` without `type`, and `nullable: false` together with the type `null`. */
function isValidNullable(value: unknown, { type }: JsonObject): boolean {
  if (!isBoolean(value) || type === undefined) return false;
  return value === true || !toList(type).includes('null');
}

function isValidPattern(value: unknown): boolean {
  if (typeof value !== 'string') return false;

  try {
    new RegExp(value);
    return true;
  } catch {
    return false;
  }
}

function isNonEmptySet(value: unknown): value is unknown[] {
  return isNonEmptyArray(value) && hasNoDuplicates(value);
}

function isNonEmptyArray(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.length > 0;
}

function isCount(value: unknown): boolean {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0;
}

function isString(value: unknown): boolean {
  return typeof value === 'string';
}

function isBoolean(value: unknown): boolean {
  return typeof value === 'boolean';
}

function isAnything(): boolean {
  return true;
}
