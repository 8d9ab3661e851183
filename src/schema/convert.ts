import { tryParseJson } from '../base/exact-json.js';
import { isObject } from '../base/json.js';
import type { Shape } from './shape.js';

export function hasType(value: unknown, type: string): boolean {
  if (type === 'integer') return Number.isInteger(value) || typeof value === 'bigint';
  if (type === 'number') return Number.isFinite(value) || typeof value === 'bigint';
  if (type === 'array') return Array.isArray(value);
  return type === 'object' ? isObject(value) : typeof value === type;
}

/**
 * The value as one of the declared types, where it plainly means one; otherwise undefined.
 * `isText` says that it will be sent as text anyway, as parameters and form fields are.
 */
export function convert(value: unknown, shape: Shape, isText: boolean): unknown {
  const { types } = shape;
  const isScalar = typeof value !== 'object';
  if (typeof value === 'string') {
    const parsed = tryParseJson(value);
    const isExact = !Number.isInteger(parsed) || Number.isSafeInteger(parsed);
    if (isExact && types.some((type) => hasType(parsed, type))) return parsed;
  }
  if (!isText || !isScalar) return undefined;
  if (types.includes('string')) return String(value);
  if (!types.includes('array')) return undefined;
  // "a,b" is two items only where no item could hold a comma.
  const { items } = shape;
  const isList = items.values
    ? !items.values.includes(value)
    : items.types.some((type) => type === 'integer' || type === 'number');
  return isList && typeof value === 'string' ? value.split(',').map((item) => item.trim()) : [value];
}
