import { stringifyExact } from '../base/exact-json.js';
import { isObject } from '../base/json.js';

// Parameter Object, "Style Values". Delimiters are written as they are, and the same characters inside a value are escaped.

export interface Styled {
  name: string;
  style: string;
  explode: boolean;
}

export type Escape = (text: string) => string;
export type Pair = [name: string, value: string];

const percent = (character: string) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;

export const verbatim: Escape = (text) => text;

/** Leaves only RFC 3986's unreserved characters. */
export const escapeAll: Escape = (text) =>
  encodeURIComponent(Buffer.from(text).toString()).replace(/[!'()*]/g, percent);

/** `allowReserved`, but for the characters that would end the value or change its meaning in a query. */
export const escapeKeepingReserved: Escape = (text) =>
  text.replace(/(%[\da-f]{2})|[^\w\-.~:/?@!$'()*,;=%]+|%/gi, (found, triple?: string) => triple ?? escapeAll(found));

export function toText(value: unknown): string {
  if (value === null) return '';
  return typeof value === 'object' ? stringifyExact(value) : String(value);
}

/** The items of an array, or the names and values of an object: `R=100` if `joined`, else in turn. */
function itemsOf(value: unknown, joined: boolean, encode: Escape): string[] {
  const text = (item: unknown) => encode(toText(item));
  if (!isObject(value)) return [value].flat().map(text);
  return Object.entries(value).flatMap(([key, member]) =>
    joined ? `${encode(key)}=${text(member)}` : [encode(key), text(member)],
  );
}

const DELIMITERS = new Map([
  ['spaceDelimited', ' '],
  ['pipeDelimited', '|'],
  // Swagger 2.0's tsv, which OpenAPI 3 has no name for.
  ['tabDelimited', '\t'],
]);

function delimited(items: string[], style: string, encode: Escape): string {
  const delimiter = DELIMITERS.get(style);
  return items.join(delimiter ? encode(delimiter) : ',');
}

/** `simple`, `label` and `matrix`: one piece of text for a path or a header. */
export function expand({ name, style, explode }: Styled, value: unknown, encode: Escape): string {
  if (style === 'matrix') {
    const pairs = pairsOf({ name, style: 'form', explode }, value, encode, encode);
    return pairs.map(([key, text]) => (text === '' ? `;${key}` : `;${key}=${text}`)).join('');
  }
  const items = itemsOf(value, explode, encode);
  return style === 'label' ? `.${items.join(explode ? '.' : ',')}` : delimited(items, style, encode);
}

/** `form`, the delimited styles and `deepObject`: pairs for a query, a cookie or a form. */
export function pairsOf({ name, style, explode }: Styled, value: unknown, encodeName: Escape, encode: Escape): Pair[] {
  const encoded = ([key, member]: [string, unknown]): Pair => [encodeName(key), encode(toText(member))];
  if (style === 'deepObject') return bracketed(name, value).map(encoded);
  if (Array.isArray(value) && value.length === 0) return [];
  if (explode && Array.isArray(value)) return value.map((item) => encoded([name, item]));
  if (explode && isObject(value)) {
    const spread = ([key, member]: [string, unknown]) =>
      Array.isArray(member) ? member.map((item): [string, unknown] => [key, item]) : bracketed(key, member);
    return Object.entries(value).flatMap(spread).map(encoded);
  }
  return [[encodeName(name), delimited(itemsOf(value, false, encode), style, encode)]];
}

/** The specification stops at one level. Deeper ones follow Stripe, Rails and PHP, where an empty value clears a list. */
function bracketed(name: string, value: unknown): [string, unknown][] {
  if (typeof value !== 'object' || value === null) return [[name, value]];
  if (Array.isArray(value) && value.length === 0) return [[name, '']];
  return Object.entries(value).flatMap(([key, member]) => bracketed(`${name.replace(/\[\]$/, '')}[${key}]`, member));
}

export function joinPairs(pairs: Pair[], separator = '&'): string {
  return pairs.map(([name, value]) => `${name}=${value}`).join(separator);
}
