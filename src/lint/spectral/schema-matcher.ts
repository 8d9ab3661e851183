// Mirrors the validator that the `schema` function of @stoplight/spectral-functions compiles with Ajv.
//
// It reads the schema directly, so nothing is compiled. The answer is the same as Ajv's, because it gets only schemas
// that schema-support.ts calls supported, and takes its formats from ajv-formats, as Spectral does. Where the answer
// depends on more than the value and the schema, it gives up, and Spectral decides.

import formats from 'ajv-formats/dist/formats.js';
import { toCanonicalJson } from '../../base/exact-json.js';
import { asArray, asObject, getOwn, isObject, type JsonObject } from '../../base/json.js';
import { toList } from '../../base/to-list.js';
import { hasNoDuplicates } from './schema-support.js';

/** Ends the whole match. Returning false would not do, because inside a `oneOf` that can make the value valid. */
class UncertainMatchError extends Error {}

/** Returns false if a value does not match the schema, and also if that is not certain. */
export function surelyMatchAll(values: unknown[], schema: JsonObject): boolean {
  try {
    return values.every((value) => matchesSchema(value, schema));
  } catch (error) {
    if (error instanceof UncertainMatchError) return false;
    throw error;
  }
}

function matchesSchema(value: unknown, schema: JsonObject): boolean {
  return (
    matchesType(value, schema) &&
    matchesEnum(value, schema) &&
    matchesFormat(value, schema) &&
    matchesKeywordsForType(value, schema) &&
    matchesComposition(value, schema)
  );
}

function matchesType(value: unknown, { type, nullable }: JsonObject): boolean {
  if (type === undefined) return true;
  if (value === null && nullable === true) return true;
  return toList(type).some((typeName) => hasType(value, typeName));
}

function hasType(value: unknown, typeName: unknown): boolean {
  if (typeName === 'integer') return Number.isInteger(value);
  if (value === null) return typeName === 'null';
  if (Array.isArray(value)) return typeName === 'array';
  return typeName === typeof value;
}

function matchesEnum(value: unknown, schema: JsonObject): boolean {
  if (schema.enum === undefined) return true;

  const allowedValues = asArray(schema.enum);
  if (typeof value !== 'object') return allowedValues.some((allowed) => allowed === value);

  const text = toCanonicalJson(value);
  return allowedValues.some((allowed) => toCanonicalJson(allowed) === text);
}

/** ajv-formats defines a format as a pattern, a function, `true`, or an object with a `validate` and a `type`. */
function matchesFormat(value: unknown, { format: formatName }: JsonObject): boolean {
  if (formatName === undefined) return true;

  const format = getOwn(formats.fullFormats, String(formatName));
  const checkedType = getOwn(format, 'type') ?? 'string';
  if (!hasType(value, checkedType)) return true;

  const validator = getOwn(format, 'validate') ?? format;
  if (validator instanceof RegExp) return validator.test(String(value));
  if (typeof validator === 'function') return Boolean(validator(value));

  // The format is unknown, or accepts every value.
  return true;
}

function matchesKeywordsForType(value: unknown, schema: JsonObject): boolean {
  if (typeof value === 'number') return isInRange(value, schema.minimum, schema.maximum);
  if (typeof value === 'string') return matchesStringKeywords(value, schema);
  if (Array.isArray(value)) return matchesArrayKeywords(value, schema);
  if (isObject(value)) return matchesObjectKeywords(value, schema);
  return true;
}

function matchesStringKeywords(value: string, { minLength, maxLength, pattern }: JsonObject): boolean {
  // JSON Schema counts code points, but `length` counts UTF-16 code units.
  const codePointCount = [...value].length;
  if (!isInRange(codePointCount, minLength, maxLength)) return false;

  return pattern === undefined || new RegExp(String(pattern)).test(value);
}

function matchesArrayKeywords(value: unknown[], schema: JsonObject): boolean {
  if (schema.uniqueItems === true && !hasNoDuplicates(value)) return false;
  if (!isInRange(value.length, schema.minItems, schema.maxItems)) return false;

  const itemSchema = asObject(schema.items);
  return value.every((item) => matchesSchema(item, itemSchema));
}

function matchesObjectKeywords(value: JsonObject, schema: JsonObject): boolean {
  const properties = asObject(schema.properties);
  const requiredNames = asArray(schema.required).map(String);

  // Ajv also sees inherited properties, so for it every object has a property such as `constructor`.
  const namesInheritedProperty = [...Object.keys(properties), ...requiredNames].some(
    (name) => name in Object.prototype,
  );
  if (namesInheritedProperty) throw new UncertainMatchError();

  const missingName = requiredNames.find((name) => !Object.hasOwn(value, name));
  if (missingName !== undefined) {
    // Spectral does not require a read-only property in a request, or a write-only property in a response.
    const { readOnly, writeOnly } = asObject(getOwn(properties, missingName));
    if (readOnly || writeOnly) throw new UncertainMatchError();
    return false;
  }

  if (!isInRange(Object.keys(value).length, schema.minProperties, schema.maxProperties)) return false;

  return Object.entries(value).every(([name, member]) => {
    const memberSchema = getOwn(properties, name) ?? schema.additionalProperties;
    return isObject(memberSchema) ? matchesSchema(member, memberSchema) : memberSchema !== false;
  });
}

function matchesComposition(value: unknown, { allOf, anyOf, oneOf }: JsonObject): boolean {
  if (allOf !== undefined && countMatchingOptions(value, allOf) < asArray(allOf).length) return false;
  if (anyOf !== undefined && countMatchingOptions(value, anyOf) === 0) return false;
  if (oneOf !== undefined && countMatchingOptions(value, oneOf) !== 1) return false;
  return true;
}

function countMatchingOptions(value: unknown, options: unknown): number {
  return asArray(options).filter((option) => matchesSchema(value, asObject(option))).length;
}

function isInRange(amount: number, min: unknown, max: unknown): boolean {
  if (typeof min === 'number' && amount < min) return false;
  if (typeof max === 'number' && amount > max) return false;
  return true;
}
