import { randomUUID } from 'node:crypto';
import { isObject } from './json.js';

// JSON.parse rounds integers beyond 2^53, such as 64-bit IDs. In Node 20 a reviver cannot see the original digits, so
// these functions put such integers in quotes before parsing.

/** A JSON string or number (RFC 8259, sections 6 and 7). Strings are matched so that digits in them are skipped. */
const STRING_OR_NUMBER_TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;

/** 2^53 has 16 digits, so every shorter integer is safe. */
const SIXTEEN_DIGITS = /\d{16}/;
const LONG_INTEGER_TOKEN = /^-?[1-9]\d{15,}$/;
const LONG_INTEGER_STRING = /^-?\d{16,}$/;

/** Starts a string that stands in for a bigint. It is random, so that no real string can be mistaken for one. */
const BIGINT_PREFIX = `bigint-${randomUUID()}:`;
const QUOTED_BIGINTS = new RegExp(`"${BIGINT_PREFIX}(-?\\d+)"`, 'g');

/** Parses JSON. Integers beyond 2^53 become bigints. */
export function parseExact(text: string): unknown {
  const quoted = quoteUnsafeIntegers(text, BIGINT_PREFIX);
  if (quoted === text) return JSON.parse(text);

  return JSON.parse(quoted, (_key, value: unknown) => {
    const isBigint = typeof value === 'string' && value.startsWith(BIGINT_PREFIX);
    return isBigint ? BigInt(value.slice(BIGINT_PREFIX.length)) : value;
  });
}

/** Parses JSON. Integers beyond 2^53 become strings of their digits. */
export function parseKeepingDigits(text: string): unknown {
  return JSON.parse(quoteUnsafeIntegers(text, ''));
}

/** True if the value may be an integer that `parseKeepingDigits` turned into a string. Compare it as a bigint. */
export function isLongInteger(value: unknown): value is string {
  return typeof value === 'string' && LONG_INTEGER_STRING.test(value);
}

/** Returns undefined if the text is not JSON. */
export function tryParseJson(text: string, parse = parseExact): unknown {
  try {
    return parse(text);
  } catch {
    return undefined;
  }
}

/** Like JSON.stringify, but writes a bigint as a number. */
export function stringifyExact(value: unknown): string {
  return stringifyWithBigints(value, (member) => member);
}

/** Gives the same text for equal values, whatever the order of their keys. */
export function toCanonicalJson(value: unknown): string {
  return stringifyWithBigints(value, sortKeys);
}

function quoteUnsafeIntegers(text: string, prefix: string): string {
  if (!SIXTEEN_DIGITS.test(text)) return text;

  return text.replace(STRING_OR_NUMBER_TOKENS, (token) => {
    const isUnsafeInteger = LONG_INTEGER_TOKEN.test(token) && !Number.isSafeInteger(Number(token));
    return isUnsafeInteger ? `"${prefix}${token}"` : token;
  });
}

function stringifyWithBigints(value: unknown, transform: (member: unknown) => unknown): string {
  const text = JSON.stringify(value, (_key, member: unknown) =>
    typeof member === 'bigint' ? `${BIGINT_PREFIX}${member}` : transform(member),
  );

  // JSON.stringify returns undefined for a value that JSON does not have, such as undefined itself.
  if (text === undefined) return 'null';
  return text.replace(QUOTED_BIGINTS, '$1');
}

function sortKeys(value: unknown): unknown {
  if (!isObject(value)) return value;

  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries);
}
