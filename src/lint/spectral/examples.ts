// Speeds up the `oasExample` function of @stoplight/spectral-rulesets.
//
// That function compiles a schema with Ajv for every example, which takes most of Spectral's time. Most examples are
// valid, and this file can tell so without compiling. For the others, it cuts the schema down to the part that they
// break. It never reports anything itself: every example that may be invalid still goes to `oasExample`, so the
// findings are the same.

import { asArray, asObject, getOwn, isObject, type JsonObject, mapValues } from '../../base/json.js';
import { surelyMatchAll } from './schema-matcher.js';
import { COMPOSITION_KEYWORDS, getSchemaSupport, type SchemaSupport } from './schema-support.js';

/** Returns the values that `oasExample` checks in a schema. */
export function getSchemaExamples(schema: JsonObject, oasVersion: number): unknown[] {
  const fields = oasVersion === 2 ? ['example', 'default', 'x-example'] : ['example', 'default'];
  return fields.filter((field) => field in schema).map((field) => schema[field]);
}

/** Returns the values that `oasExample` may check in an object that has its examples beside its schema. */
export function getMediaExamples(media: JsonObject, oasVersion: number): unknown[] {
  const namedExamples = Object.values(media.examples ?? {});
  // Swagger 2 maps each media type directly to a value. OpenAPI 3 wraps each value in an Example Object.
  if (oasVersion === 2) return namedExamples;

  const values = namedExamples
    .filter((example) => isObject(example) && !('externalValue' in example))
    .map((example) => getOwn(example, 'value'));
  return 'example' in media ? [media.example, ...values] : values;
}

/** Returns true only if Spectral would report nothing about these examples. False does not mean that one is invalid. */
export function areSurelyValid(examples: unknown[], schema: unknown, oasVersion: number): boolean {
  const support = getSupport(examples, schema, oasVersion);
  if (support === 'unresolved') return true;

  return support === 'supported' && surelyMatchAll(examples, asObject(schema));
}

/**
 * Empties the subschemas that the examples match or never reach. Those cause no errors, so the smaller schema gives
 * the same errors and compiles much faster.
 */
export function reduceToFailingPart(examples: unknown[], schema: unknown, oasVersion: number): unknown {
  if (getSupport(examples, schema, oasVersion) !== 'supported') return schema;
  return reduceSchema(examples, asObject(schema));
}

function getSupport(examples: unknown[], schema: unknown, oasVersion: number): SchemaSupport {
  // Spectral reports an example that has no value, whatever the schema is.
  if (examples.includes(undefined)) return 'unsupported';

  // Swagger 2 allows null with `x-nullable`, which the matcher does not know. It also changes what a `oneOf` matches.
  if (oasVersion === 2) {
    const text = JSON.stringify(schema ?? null);
    if (text.includes('"x-nullable"') || text.includes('"oneOf"')) return 'unsupported';
  }
  return getSchemaSupport(schema);
}

function reduceSchema(values: unknown[], schema: JsonObject): JsonObject {
  return mapValues(schema, (content, keyword) => {
    if (keyword === 'properties') {
      return mapValues(asObject(content), (property, name) =>
        reduceSubschema(getPropertyValues(values, name), property),
      );
    }
    if (keyword === 'items') {
      const items = values.filter(Array.isArray).flat();
      return reduceSubschema(items, content);
    }
    if (COMPOSITION_KEYWORDS.includes(keyword)) {
      return asArray(content).map((option) => reduceSubschema(values, option));
    }
    return content;
  });
}

function reduceSubschema(values: unknown[], subschema: unknown): JsonObject {
  const schema = asObject(subschema);
  if (!surelyMatchAll(values, schema)) return reduceSchema(values, schema);

  // Spectral reads these two to decide whether a property is required in a request or in a response.
  return { readOnly: schema.readOnly, writeOnly: schema.writeOnly };
}

function getPropertyValues(values: unknown[], name: string): unknown[] {
  return values
    .filter(isObject)
    .filter((object) => name in object)
    .map((object) => object[name]);
}
