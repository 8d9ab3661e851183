import { ScoutError } from '../base/errors.js';
import { parseKeepingDigits, stringifyExact, tryParseJson } from '../base/exact-json.js';
import { sha256 } from '../base/hash.js';
import { asObject, asString, getOwn, isObject, type JsonObject, mapValues } from '../base/json.js';
import { getMediaKind, stripMediaTypeParameters } from '../base/media-type.js';
import type { Media } from '../catalog/operation.js';
import {
  type Escape,
  escapeAll,
  escapeKeepingReserved,
  joinPairs,
  type Pair,
  pairsOf,
  type Styled,
  toText,
  verbatim,
} from './styles.js';
import { Upload } from './upload.js';

/** A body's value, and the media type that was chosen for it. */
export interface BodyInput {
  media: Media;
  /** Concrete, where `media.type` may be a range. */
  contentType: string;
  value: unknown;
  /** The caller's own text for the value, which is sent as it is. */
  text?: string;
}

export interface EncodedBody {
  contentType: string;
  bytes: Buffer;
  /** For a preview: JSON as its value, a form or text as it is sent, a file as its name, size and hash. */
  shown: unknown;
}

const STRING_OR_SPACE = /"[^"\\]*(?:\\.[^"\\]*)*"|\s+/g;

/** The caller's JSON text, where it says more than its value does: a key given twice, or a number's own digits. */
export function getTextBeyondValue({ text, value }: BodyInput): string | undefined {
  const compact = text?.replace(STRING_OR_SPACE, (token) =>
    token.startsWith('"') ? JSON.stringify(JSON.parse(token)) : '',
  );
  return compact === stringifyExact(value) ? undefined : text;
}

/** Text in the charset that its media type names. */
function bytesOf(text: string, contentType: string): Buffer {
  const charset = /charset="?([\w-]+)/i.exec(contentType)?.[1]?.toLowerCase() ?? 'utf-8';
  if (/^utf-?16(?:le|be)?$/.test(charset)) {
    const bytes = Buffer.from(charset.endsWith('e') ? text : `\ufeff${text}`, 'utf16le');
    return charset.endsWith('le') ? bytes : bytes.swap16();
  }
  if (/^utf-?8$/.test(charset) || /^\p{ASCII}*$/u.test(text)) return Buffer.from(text);
  if (/^(?:iso-8859-1|latin-?1|windows-1252)$/.test(charset) && /^[\p{ASCII}\u00a0-\u00ff]*$/u.test(text))
    return Buffer.from(text, 'latin1');
  throw new ScoutError(
    'invalid_arguments',
    `The body has characters that cannot be sent as ${charset}.`,
    `Pass content_type "${stripMediaTypeParameters(contentType)}; charset=utf-8".`,
  );
}

export function encodeBody(input: BodyInput): EncodedBody {
  const { media, contentType, value, text } = input;
  const kind = getMediaKind(contentType);
  const shownAsJson = () => parseKeepingDigits(stringifyExact(value));
  const asText = (body: string, shown: unknown = body) => ({ contentType, bytes: bytesOf(body, contentType), shown });
  if (value instanceof Upload) return { contentType, bytes: value.bytes, shown: value.toJSON() };
  if (kind === 'json')
    return asText(text ?? stringifyExact(withBase64(value)), getTextBeyondValue(input) ?? shownAsJson());
  if (kind === 'form' && isObject(value)) return asText(encodeForm(asObject(withBase64(value)), media.encoding));
  if (kind === 'multipart' && isObject(value))
    return { ...encodeMultipart(value, media.encoding, contentType), shown: shownAsJson() };
  if (typeof value === 'object' || kind === 'multipart') {
    const wanted = kind === 'form' || kind === 'multipart' ? 'an object in body' : 'text in body_text';
    throw new ScoutError(
      'invalid_arguments',
      `A body of type ${contentType} cannot be made from this value.`,
      `Pass ${wanted}.`,
    );
  }
  return asText(String(value));
}

const hasUpload = (value: unknown) => [value].flat().some((item) => item instanceof Upload);

/** JSON and forms can hold a file only as base64. */
function withBase64(value: unknown): unknown {
  if (value instanceof Upload) return value.bytes.toString('base64');
  if (Array.isArray(value)) return value.map(withBase64);
  return isObject(value) ? mapValues(value, withBase64) : value;
}

/** Encoding Object: the style of a field, or undefined where its content type decides. */
function styleOf(name: string, value: unknown, encodings: JsonObject): Styled | undefined {
  const encoding = getOwn(encodings, name);
  // An API that takes brackets for some fields takes them for those that its spec forgot.
  const usesBrackets = Object.values(encodings).some((other) => getOwn(other, 'style') === 'deepObject');
  if (encoding === undefined && usesBrackets && [value].flat().some(isObject))
    return { name, style: 'deepObject', explode: true };
  const { style, explode, allowReserved } = asObject(encoding);
  if (style === undefined && explode === undefined && allowReserved === undefined) return undefined;
  return {
    name,
    style: asString(style) ?? 'form',
    explode: typeof explode === 'boolean' ? explode : (style ?? 'form') === 'form',
  };
}

function contentTypeOf(name: string, encodings: JsonObject): string | undefined {
  const listed = asString(getOwn(getOwn(encodings, name), 'contentType'))
    ?.split(',')[0]
    ?.trim();
  return listed?.includes('*') ? undefined : listed;
}

/** The values that a field without a style is sent as: one for each item of an array, unless it is JSON as a whole. */
function contentValues(value: unknown, contentType: string | undefined): unknown[] {
  const isJson = contentType !== undefined && getMediaKind(contentType) === 'json';
  const isJsonText =
    isJson && typeof value === 'string' && /^\s*[[{"]/.test(value) && tryParseJson(value) !== undefined;
  if (isJson && !hasUpload(value) && !isJsonText) return [stringifyExact(value)];
  return [value].flat();
}

export function encodeForm(fields: JsonObject, encodings: JsonObject): string {
  const spaceAsPlus =
    (encode: Escape): Escape =>
    (text) =>
      encode(text).replaceAll('%20', '+');
  const encodeName: Escape = (name) => spaceAsPlus(escapeAll)(name).replace(/%5[BD]/g, decodeURIComponent);
  const pairs = Object.entries(fields).flatMap(([name, value]) => {
    const encode = spaceAsPlus(
      getOwn(getOwn(encodings, name), 'allowReserved') === true ? escapeKeepingReserved : escapeAll,
    );
    const style = styleOf(name, value, encodings);
    if (style) return pairsOf(style, value, encodeName, encode);
    return contentValues(value, contentTypeOf(name, encodings)).map(
      (item): Pair => [encodeName(name), encode(toText(item))],
    );
  });
  return joinPairs(pairs);
}

interface Part {
  name: string;
  content: Upload | string;
  type?: string;
}

function partsOf(name: string, value: unknown, encodings: JsonObject): Part[] {
  const style = hasUpload(value) ? undefined : styleOf(name, value, encodings);
  if (style)
    return pairsOf(style, withBase64(value), verbatim, verbatim).map(([key, content]) => ({ name: key, content }));
  const declared = contentTypeOf(name, encodings);
  return contentValues(value, declared).map((item) => {
    if (item instanceof Upload)
      return { name, content: item, type: item.type ?? declared ?? 'application/octet-stream' };
    const isJson = typeof item === 'object' && item !== null;
    return { name, content: toText(withBase64(item)), type: declared ?? (isJson ? 'application/json' : undefined) };
  });
}

function encodeMultipart(fields: JsonObject, encodings: JsonObject, contentType: string) {
  // Servers that stream an upload, as S3 does, read no field after it.
  const parts = Object.entries(fields)
    .flatMap(([name, value]) => partsOf(name, value, encodings))
    .sort((a, b) => Number(a.content instanceof Upload) - Number(b.content instanceof Upload));
  // Made from the content, so that no content can hold it and a preview shows the boundary that is sent.
  const fingerprints = parts.map(({ name, content }) =>
    sha256(name + (content instanceof Upload ? content.sha256 : content)),
  );
  const boundary = `scout-${sha256(fingerprints.sort().join()).slice(0, 32)}`;
  const quoted = (text: string) => `"${text.replace(/["\r\n\\]/g, encodeURIComponent)}"`;
  const chunks = parts.flatMap(({ name, content, type }) => {
    const filename = content instanceof Upload ? `; filename=${quoted(content.name)}` : '';
    const headers = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(name)}${filename}\r\n${type ? `Content-Type: ${type}\r\n` : ''}\r\n`;
    return [
      Buffer.from(headers),
      content instanceof Upload ? content.bytes : Buffer.from(content),
      Buffer.from('\r\n'),
    ];
  });
  return {
    contentType: `${stripMediaTypeParameters(contentType)}; boundary=${boundary}`,
    bytes: Buffer.concat([...chunks, Buffer.from(`--${boundary}--\r\n`)]),
  };
}
