import formats from 'ajv-formats/dist/formats.js';
import { toCanonicalJson } from '../../base/exact-json.js';
import { asArray, asObject, getOwn, isObject, type JsonObject, mapValues } from '../../base/json.js';

// Spectral compiles a schema with Ajv for every example, which is most of its time. Most examples are right, and this
// tells so without compiling. It never reports anything: whatever it is not sure of goes to Spectral.

/** `dangling`: it holds a circular reference, which Ajv cannot compile, and so Spectral reports nothing. */
type Standing = 'plain' | 'dangling' | 'unsure';

class Unsure extends Error {}

const TYPES = ['string', 'number', 'integer', 'boolean', 'array', 'object', 'null'];
const isText = (value: unknown) => typeof value === 'string';
const isFlag = (value: unknown) => typeof value === 'boolean';
const isCount = (value: unknown) => Number.isInteger(value) && Number(value) >= 0;
export const isDistinct = (values: unknown[]) =>
  new Set(values.map((value) => (typeof value === 'string' ? `'${value}` : toCanonicalJson(value)))).size ===
  values.length;
const isSet = (value: unknown): value is unknown[] => Array.isArray(value) && value.length > 0 && isDistinct(value);
const isSchemaList = (value: unknown) => Array.isArray(value) && value.length > 0;
const always = () => true;

function compiles(pattern: unknown): boolean {
  try {
    return typeof pattern === 'string' && new RegExp(pattern) instanceof RegExp;
  } catch {
    return false;
  }
}

const ANNOTATIONS: Record<string, (value: unknown) => boolean> = {
  title: isText,
  description: isText,
  default: always,
  example: always,
  examples: Array.isArray,
  deprecated: isFlag,
  readOnly: isFlag,
  writeOnly: isFlag,
  discriminator: always,
  xml: always,
  externalDocs: always,
};

/** The keywords that mean the same in every dialect, with the values that every dialect accepts. */
const KEYWORDS: Record<string, (value: unknown, schema: JsonObject) => boolean> = {
  ...ANNOTATIONS,
  type: (value) => isSet([value].flat()) && [value].flat().every((type) => TYPES.includes(type as string)),
  nullable: (value, { type }) =>
    isFlag(value) && type !== undefined && (value === true || ![type].flat().includes('null')),
  enum: isSet,
  required: (value) => isSet(value) && value.every(isText),
  properties: isObject,
  additionalProperties: (value) => isFlag(value) || isObject(value),
  items: isObject,
  allOf: isSchemaList,
  anyOf: isSchemaList,
  oneOf: isSchemaList,
  format: isText,
  pattern: compiles,
  minimum: Number.isFinite,
  maximum: Number.isFinite,
  uniqueItems: isFlag,
  ...Object.fromEntries(
    ['Length', 'Items', 'Properties'].flatMap((what) =>
      [`min${what}`, `max${what}`].map((keyword) => [keyword, isCount]),
    ),
  ),
};

const standings = new WeakMap<object, Standing>();

function standingOf(schema: unknown): Standing {
  if (!isObject(schema)) return 'unsure';
  const standing = standings.get(schema) ?? judge(schema);
  standings.set(schema, standing);
  return standing;
}

function judge(schema: JsonObject): Standing {
  const { $ref, ...rest } = schema;
  const isKnown = ([keyword, value]: [string, unknown]) =>
    keyword.startsWith('x-') || (Object.hasOwn(KEYWORDS, keyword) && KEYWORDS[keyword]?.(value, schema));
  if (!Object.entries(rest).every(isKnown) || ($ref !== undefined && !/^#\/components\/[\w./-]+$/.test(String($ref))))
    return 'unsure';
  const single = [schema.items, schema.additionalProperties].filter(isObject);
  const inner = [
    ...Object.values(asObject(schema.properties)),
    ...single,
    ...[schema.allOf, schema.anyOf, schema.oneOf].flatMap(asArray),
  ].map(standingOf);
  if (inner.includes('unsure')) return 'unsure';
  if ($ref === undefined && !inner.includes('dangling')) return 'plain';
  // Ajv skips an anyOf with an option that allows anything, and would then never meet the reference.
  const allowsAnything = (option: unknown) =>
    Object.keys(asObject(option)).every((keyword) => keyword.startsWith('x-') || keyword in ANNOTATIONS);
  return asArray(schema.anyOf).some(allowsAnything) ? 'unsure' : 'dangling';
}

function hasType(value: unknown, type: unknown): boolean {
  if (type === 'integer') return Number.isInteger(value);
  return type === (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value);
}

function fitsFormat(value: unknown, name: unknown): boolean {
  const format: unknown = getOwn(formats.fullFormats, String(name));
  const test = format instanceof RegExp || !isObject(format) ? format : format.validate;
  if (!hasType(value, getOwn(format, 'type') ?? 'string')) return true;
  return test instanceof RegExp ? test.test(String(value)) : typeof test !== 'function' || Boolean(test(value));
}

function isWithin(size: number, least: unknown, most: unknown): boolean {
  return !(size < Number(least)) && !(size > Number(most));
}

function fitsObject(value: JsonObject, schema: JsonObject): boolean {
  const { properties, additionalProperties: others } = schema;
  const names = [...Object.keys(asObject(properties)), ...asArray(schema.required).map(String)];
  if (names.some((name) => name in Object.prototype)) throw new Unsure();
  for (const name of asArray(schema.required)
    .map(String)
    .filter((required) => !Object.hasOwn(value, required))) {
    // Whether these are required depends on the direction.
    if (getOwn(getOwn(properties, name), 'readOnly') || getOwn(getOwn(properties, name), 'writeOnly'))
      throw new Unsure();
    return false;
  }
  const fitsMember = ([name, member]: [string, unknown]) => {
    const wanted = getOwn(properties, name) ?? others;
    return isObject(wanted) ? fits(member, wanted) : wanted !== false;
  };
  return (
    isWithin(Object.keys(value).length, schema.minProperties, schema.maxProperties) &&
    Object.entries(value).every(fitsMember)
  );
}

function fitsOwnType(value: unknown, schema: JsonObject): boolean {
  if (typeof value === 'number') return isWithin(value, schema.minimum, schema.maximum);
  if (typeof value === 'string')
    return (
      isWithin([...value].length, schema.minLength, schema.maxLength) &&
      (schema.pattern === undefined || new RegExp(String(schema.pattern)).test(value))
    );
  if (!Array.isArray(value)) return !isObject(value) || fitsObject(value, schema);
  const mayRepeat = schema.uniqueItems !== true;
  return (
    (mayRepeat || isDistinct(value)) &&
    isWithin(value.length, schema.minItems, schema.maxItems) &&
    value.every((item) => fits(item, asObject(schema.items)))
  );
}

function fits(value: unknown, schema: JsonObject): boolean {
  const fitting = (options: unknown) => asArray(options).filter((option) => fits(value, asObject(option))).length;
  const isAllowed = (allowed: unknown) =>
    allowed === value || (typeof value === 'object' && toCanonicalJson(allowed) === toCanonicalJson(value));
  return (
    (schema.type === undefined ||
      (value === null && schema.nullable === true) ||
      [schema.type].flat().some((type) => hasType(value, type))) &&
    (schema.enum === undefined || asArray(schema.enum).some(isAllowed)) &&
    (schema.format === undefined || fitsFormat(value, schema.format)) &&
    fitsOwnType(value, schema) &&
    fitting(schema.allOf) === asArray(schema.allOf).length &&
    (schema.anyOf === undefined || fitting(schema.anyOf) > 0) &&
    (schema.oneOf === undefined || fitting(schema.oneOf) === 1)
  );
}

function allFit(values: unknown[], schema: JsonObject): boolean {
  try {
    return values.every((value) => fits(value, schema));
  } catch (error) {
    if (error instanceof Unsure) return false;
    throw error;
  }
}

/** Swagger 2 has its own keyword for null, which changes what a oneOf matches. */
function standingIn(schema: unknown, oasVersion: number): Standing {
  return oasVersion === 2 && /"oneOf"|"x-nullable"/.test(JSON.stringify(schema ?? null))
    ? 'unsure'
    : standingOf(schema);
}

/** True only where Spectral would find nothing wrong with these examples of a schema. */
export function isSurelyValid(examples: unknown[], schema: unknown, oasVersion: number): boolean {
  const standing = examples.includes(undefined) ? 'unsure' : standingIn(schema, oasVersion);
  return standing === 'dangling' || (standing === 'plain' && allFit(examples, asObject(schema)));
}

/** The schema without the parts that the examples satisfy or never reach. It gives the same errors. */
export function faultyPart(examples: unknown[], schema: unknown, oasVersion: number): unknown {
  return standingIn(schema, oasVersion) === 'plain' && !examples.includes(undefined)
    ? narrow(examples, asObject(schema))
    : schema;
}

function narrow(values: unknown[], schema: JsonObject): JsonObject {
  const part = (inner: unknown, reaching: unknown[]) => {
    const { readOnly, writeOnly } = asObject(inner);
    return allFit(reaching, asObject(inner)) ? { readOnly, writeOnly } : narrow(reaching, asObject(inner));
  };
  const membersOf = (name: string) =>
    values
      .filter(isObject)
      .filter((value) => name in value)
      .map((value) => value[name]);
  return mapValues(schema, (inner, keyword) => {
    if (keyword === 'properties')
      return mapValues(asObject(inner), (property, name) => part(property, membersOf(name)));
    if (keyword === 'items') return part(inner, values.filter(Array.isArray).flat());
    return /^(?:all|any|one)Of$/.test(keyword) ? asArray(inner).map((option) => part(option, values)) : inner;
  });
}
