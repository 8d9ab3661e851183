import { isObject, type JsonObject } from '../base/json.js';
import { truncate } from '../base/text.js';

const MAX_DEPTH = 3;
const MAX_FIELDS = 60;
const MAX_LENGTH = 1200;

/** Describes the structure of some data, such as `{total, items: [4 × {id, name}]}`, to help correct a `select`. */
export function describeDataShape(data: unknown): string {
  const detailed = describeValue(data, MAX_DEPTH);
  if (detailed.length <= MAX_LENGTH) return detailed;
  return truncate(describeValue(data, MAX_DEPTH - 1), MAX_LENGTH);
}

/** `depth` is the number of object levels to open. */
function describeValue(value: unknown, depth: number): string {
  if (value === null || value === undefined) return 'null';
  if (isObject(value)) return depth === 0 ? '{…}' : describeObject(value, depth);
  if (!Array.isArray(value)) return typeof value;
  return value.length === 0 ? '[]' : `[${value.length} × ${describeValue(value[0], depth)}]`;
}

function describeObject(object: JsonObject, depth: number): string {
  const entries = Object.entries(object);
  const fields = entries.slice(0, MAX_FIELDS).map(([key, member]) => {
    const isContainer = typeof member === 'object' && member !== null;
    return isContainer ? `${key}: ${describeValue(member, depth - 1)}` : key;
  });
  if (entries.length > MAX_FIELDS) fields.push('…');
  return `{${fields.join(', ')}}`;
}
