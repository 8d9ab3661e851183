import { asString, type JsonObject, jsonByteLength } from '../base/json.js';
import { SOURCE_NOTE } from '../catalog/id-sources.js';
import type { Outline } from './outline.js';

const COPIED = ['format', 'pattern', 'default', 'deprecated', 'uniqueItems'];
const LIMITS = ['minLength', 'maxLength', 'minItems', 'maxItems', 'minProperties', 'maxProperties', 'multipleOf'];
const LONGEST_COPIED = 1000;

export const FILE_SCHEMA = {
  type: 'object',
  properties: {
    file: { type: 'string' },
    base64: { type: 'string' },
    name: { type: 'string' },
    type: { type: 'string' },
  },
};

/** JSON Schema 2020-12. A folded or paged part is looser than the spec, never stricter. */
export function printJsonSchema(outline: Outline, partial = false): JsonObject {
  const { shape, comment, items, fields, values } = outline;
  const description = [comment, asString(shape.get(SOURCE_NOTE))].filter(Boolean).join(' ');
  const described = description ? { description } : {};
  if (shape.broken) return { ...described, $comment: `broken in the spec: ${shape.broken}` };
  if (shape.isBinary) return { ...FILE_SCHEMA, ...described };
  const types = shape.likelyTypes;
  const nullable = shape.nullable;
  const allTypes = nullable && types.length > 0 ? [...types, 'null'] : types;
  const schema: JsonObject = {
    ...(allTypes.length > 0 && { type: allTypes.length > 1 ? allTypes : allTypes[0] }),
    ...described,
    ...constraintsOf(outline),
  };
  const isWhole = outline.omitted === 0 && !partial;
  if (outline.folded) schema.$comment = 'folded';
  else if (outline.omitted > 0) schema.$comment = `folded: ${outline.omitted} more`;
  if (values) schema[isWhole ? 'enum' : 'examples'] = nullable ? [...values, null] : values;
  if (items) schema.items = printJsonSchema(items, partial);
  if (outline.tuple.length > 0 && !partial) schema.prefixItems = outline.tuple.map((item) => printJsonSchema(item));
  if (fields.length > 0)
    schema.properties = Object.fromEntries(fields.map((field) => [field.name, printJsonSchema(field.outline)]));
  if (fields.some((field) => field.required))
    schema.required = fields.filter((field) => field.required).map((field) => field.name);
  if (outline.mapValues && isWhole) schema.additionalProperties = printJsonSchema(outline.mapValues);
  if (shape.additional === false && isWhole && !outline.folded && outline.alternatives.length === 0)
    schema.additionalProperties = false;
  if (outline.alternatives.length > 0) {
    const rest = isWhole ? (nullable ? [{ type: 'null' }] : []) : [{ $comment: 'folded' }];
    schema.anyOf = [...outline.alternatives.map((alternative) => printJsonSchema(alternative)), ...rest];
  }
  return schema;
}

function constraintsOf({ shape }: Outline): JsonObject {
  const bound = (side: 'minimum' | 'maximum', exclusiveKeyword: string) => {
    const found = shape.bound(side);
    return [found?.exclusive ? exclusiveKeyword : side, found?.value];
  };
  const pairs = [
    ...COPIED.map((keyword) => [keyword, shape.get(keyword)]),
    ...LIMITS.map((keyword) => [keyword, shape.limit(keyword)]),
    bound('minimum', 'exclusiveMinimum'),
    bound('maximum', 'exclusiveMaximum'),
  ];
  return Object.fromEntries(
    pairs.filter(([, value]) => value !== undefined && jsonByteLength(value) <= LONGEST_COPIED),
  );
}
