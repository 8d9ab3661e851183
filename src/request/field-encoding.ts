// OpenAPI, Encoding Object: how one field of a form or a multipart body is written. `encodings` is the `encoding` map
// of the Media Type Object.

import { stringifyExact, tryParseJson } from '../base/exact-json.js';
import { asObject, asString, getOwn, isObject, type JsonObject } from '../base/json.js';
import { getMediaKind } from '../base/media-type.js';
import { type SerializationRule, toItems } from './parameter-styles.js';
import { hasUpload } from './upload.js';

/** The start of a JSON array, object or string. */
const JSON_START = /^\s*[[{"]/;

/**
 * A field is written like a query parameter if its Encoding Object has `style`, `explode` or `allowReserved`.
 * Otherwise this returns undefined, and the content type of the field decides.
 */
export function findFieldRule(name: string, value: unknown, encodings: JsonObject): SerializationRule | undefined {
  const encoding = getOwn(encodings, name);

  // If an API takes brackets for some fields, it takes them also for object fields that its spec does not mention.
  const isUndeclaredObject = encoding === undefined && toItems(value).some(isObject);
  if (isUndeclaredObject && usesDeepObject(encodings)) return { name, style: 'deepObject', explode: true };

  const { style, explode, allowReserved } = asObject(encoding);
  if (style === undefined && explode === undefined && allowReserved === undefined) return undefined;

  const explodesByDefault = (style ?? 'form') === 'form';
  return {
    name,
    style: asString(style) ?? 'form',
    explode: typeof explode === 'boolean' ? explode : explodesByDefault,
  };
}

/** `contentType` is a list with commas. Returns its first type, unless that is a range such as `image/*`. */
export function findFieldContentType(name: string, encodings: JsonObject): string | undefined {
  const list = asString(getOwn(getOwn(encodings, name), 'contentType'));
  if (list === undefined) return undefined;

  const [firstType = ''] = list.split(',');
  return firstType.includes('*') ? undefined : firstType.trim();
}

export function fieldAllowsReserved(name: string, encodings: JsonObject): boolean {
  return getOwn(getOwn(encodings, name), 'allowReserved') === true;
}

/**
 * Returns the values to send for a field without a style. An array repeats the field for each item, unless the content
 * type of the field is JSON. Then the whole value is one JSON text.
 */
export function splitFieldValue(value: unknown, contentType: string | undefined): unknown[] {
  const isJsonField = contentType !== undefined && getMediaKind(contentType) === 'json';
  if (isJsonField && !hasUpload(value) && !isJsonText(value)) return [stringifyExact(value)];
  return toItems(value);
}

function usesDeepObject(encodings: JsonObject): boolean {
  return Object.values(encodings).some((encoding) => getOwn(encoding, 'style') === 'deepObject');
}

/** Whether the caller has already written the value as JSON, so that it must not be encoded a second time. */
function isJsonText(value: unknown): boolean {
  return typeof value === 'string' && JSON_START.test(value) && tryParseJson(value) !== undefined;
}
