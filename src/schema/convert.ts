import { tryParseJson } from '../base/exact-json.js';
import { isObject } from '../base/json.js';
import type { Shape } from './shape.js';

/**
 * Converts a value of the wrong type, such as "5" for an integer. Returns undefined if its meaning is not clear.
 * `isSentAsText` is true for parameters and form fields. More conversions are safe for them, because they end as text.
 */
export function convertValue(value: unknown, shape: Shape, isSentAsText: boolean): unknown {
  const { types } = shape;

  if (typeof value === 'string') {
    const parsed = tryParseJson(value);
    if (!isUnsafeInteger(parsed) && hasAnyType(parsed, types)) return parsed;
  }

  const isScalar = typeof value !== 'object';
  if (!isSentAsText || !isScalar) return undefined;
  if (types.includes('string')) return String(value);
  if (types.includes('array')) return convertToArray(value, shape.items);
  return undefined;
}

/** Whether the value has one of the JSON Schema types. */
export function hasAnyType(value: unknown, types: string[]): boolean {
  return types.some((type) => hasType(value, type));
}

/** Whether the value is an integer so large that a JavaScript number may have rounded it. */
export function isUnsafeInteger(value: unknown): boolean {
  return Number.isInteger(value) && !Number.isSafeInteger(value);
}

function hasType(value: unknown, type: string): boolean {
  switch (type) {
    case 'integer':
      return Number.isInteger(value) || typeof value === 'bigint';
    case 'number':
      return Number.isFinite(value) || typeof value === 'bigint';
    case 'array':
      return Array.isArray(value);
    case 'object':
      return isObject(value);
    default:
      return typeof value === type;
  }
}

/** "a,b" becomes two items only if it cannot be one item that contains a comma. */
function convertToArray(value: unknown, itemShape: Shape): unknown[] {
  if (typeof value !== 'string' || canBeOneItem(value, itemShape)) return [value];
  return value.split(',').map((item) => item.trim());
}

function canBeOneItem(text: string, itemShape: Shape): boolean {
  const allowedValues = itemShape.allowedValues;
  return allowedValues ? allowedValues.includes(text) : !itemShape.hasNumericType;
}
