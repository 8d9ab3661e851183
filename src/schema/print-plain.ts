import { type JsonObject, jsonByteLength } from '../base/json.js';
import { truncate } from '../base/text.js';
import { type Detail, type Outline, outlineOf } from './outline.js';
import { FILE_SCHEMA } from './print-json-schema.js';
import { printText } from './print-text.js';
import type { Shape } from './shape.js';

const MOST_BYTES = 8000;
const LONGEST_UNION = 200;
const ALL = Number.POSITIVE_INFINITY;
const LEVELS: Detail[] = [
  { depth: 3, comment: 140, values: 400, members: ALL },
  { depth: 1, comment: 100, values: 240, members: ALL },
  { depth: 1, comment: 0, values: 120, members: ALL },
  { depth: 0.5, comment: 0, values: 80, members: 40 },
];

/** A schema that every model vendor accepts as a tool's input: one type in each place, no reference and no union. */
export function printPlainSchema(shape: Shape): JsonObject {
  for (const detail of LEVELS) {
    const outlined = outlineOf(shape, { path: 'body', direction: 'request', detail });
    const schema = outlined && printPlain(outlined.outline, 'object');
    if (schema && jsonByteLength(schema) <= MOST_BYTES) return schema;
  }
  return { type: 'object' };
}

function printPlain(outline: Outline, fallback = 'string'): JsonObject {
  const { shape, fields, items, values, alternatives, comment } = outline;
  if (shape.isBinary) return { ...FILE_SCHEMA, description: comment || 'A file, by its path or as base64.' };
  const [first] = alternatives;
  const union = first ? `Any of: ${truncate(printText(outline, true), LONGEST_UNION)}` : '';
  const description = [comment, union].filter(Boolean).join(' ');
  const described = description ? { description } : {};
  // The first alternative's type stands for all, without its limits, which would rule the others out.
  const type =
    shape.likelyTypes[0] ??
    (first ? printPlain(first).type : outline.folded ? 'object' : values ? typeof values[0] : fallback);
  if (type === 'array')
    return {
      type,
      ...described,
      items: items
        ? printPlain(items)
        : (first && printPlain(first).items) || { type: outline.folded ? 'object' : 'string' },
    };
  if (type !== 'object') {
    const isListed = type === 'string' && values?.length && outline.omitted === 0 && !values.includes('');
    return { type: type === 'undefined' ? fallback : type, ...described, ...(isListed && { enum: values }) };
  }
  const required = fields.filter((field) => field.required).map(({ name }) => name);
  return {
    type,
    ...described,
    ...(fields.length > 0 && {
      properties: Object.fromEntries(fields.map((field) => [field.name, printPlain(field.outline)])),
    }),
    ...(required.length > 0 && { required }),
  };
}
