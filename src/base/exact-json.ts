import { randomUUID } from 'node:crypto';
import { isObject } from './json.js';

// JSON.parse rounds integers beyond 2^53, and Node 20 gives a reviver no source text to mend them with.

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
const MARK = `bigint-${randomUUID()}:`;
const MARKED = new RegExp(`"${MARK}(-?\\d+)"`, 'g');

function quoteLongIntegers(text: string, prefix: string): string {
  if (!/\d{16}/.test(text)) return text;
  return text.replace(STRING_OR_NUMBER, (token) =>
    /^-?[1-9]\d{15,}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${prefix}${token}"` : token,
  );
}

/** Parses JSON, with integers beyond 2^53 as strings of their digits. */
export function parseKeepingDigits(text: string): unknown {
  return JSON.parse(quoteLongIntegers(text, ''));
}

/** Whether a value may be such a string, which must be compared as a bigint. */
export function isLongInteger(value: unknown): value is string {
  return typeof value === 'string' && /^-?\d{16,}$/.test(value);
}

/** Parses JSON, with integers beyond 2^53 as bigints. */
export function parseExact(text: string): unknown {
  const marked = quoteLongIntegers(text, MARK);
  if (marked === text) return JSON.parse(text);
  return JSON.parse(marked, (_key, value: unknown) =>
    typeof value === 'string' && value.startsWith(MARK) ? BigInt(value.slice(MARK.length)) : value,
  );
}

/** The value of a JSON text, or undefined if it is not JSON. */
export function tryParseJson(text: string, parse = parseExact): unknown {
  try {
    return parse(text);
  } catch {
    return undefined;
  }
}

function stringify(value: unknown, arrange: (member: unknown) => unknown): string {
  const text = JSON.stringify(value, (_key, member: unknown) =>
    typeof member === 'bigint' ? `${MARK}${member}` : arrange(member),
  );
  return (text ?? 'null').replace(MARKED, '$1');
}

export function stringifyExact(value: unknown): string {
  return stringify(value, (member) => member);
}

/** The same text for equal values, whatever the order of their keys. */
export function toCanonicalJson(value: unknown): string {
  return stringify(value, (member) =>
    isObject(member) ? Object.fromEntries(Object.entries(member).sort(([a], [b]) => (a < b ? -1 : 1))) : member,
  );
}
