import { randomUUID } from 'node:crypto';
import { jsonByteLength } from '../base/json.js';

/** Decoding, selecting and cutting this many bytes takes about 20 ms. More than this goes to a worker thread. */
export const MAX_SMALL_BYTES = 256 * 1024;

/**
 * Data that stays JSON text on the main thread. Parsed data costs as much to receive from a worker as to parse, while
 * a text is only copied.
 */
export class JsonText {
  constructor(
    readonly text: string,
    readonly byteLength = Buffer.byteLength(text),
  ) {}

  static from(data: unknown): JsonText {
    return data instanceof JsonText ? data : new JsonText(JSON.stringify(data) ?? 'null');
  }

  /** This keeps JSON.stringify right, but it is slow. `joinJson` is the fast way. */
  toJSON(): unknown {
    return JSON.parse(this.text);
  }
}

/** Data as `JsonText` if it is big, and else as it is. */
export function pack(data: unknown): unknown {
  const json = JsonText.from(data);
  return json.byteLength > MAX_SMALL_BYTES ? json : data;
}

/** The parsed form of data that may be `JsonText`. */
export function unpack(data: unknown): unknown {
  return data instanceof JsonText ? data.toJSON() : data;
}

/** Like `jsonByteLength`, for a value that may have `JsonText` at any place. */
export function measureJson(value: unknown): number {
  const { outline, parts, placeholder } = splitJson(value);
  const placeholderBytes = jsonByteLength(placeholder);
  return parts.reduce((sum, part) => sum + part.byteLength - placeholderBytes, Buffer.byteLength(outline));
}

/** Like JSON.stringify, for a value that may have `JsonText` at any place. */
export function joinJson(value: unknown): string {
  if (value instanceof JsonText) return value.text;
  const { outline, parts, placeholder } = splitJson(value);
  const pieces = outline.split(JSON.stringify(placeholder));
  return pieces.reduce((text, piece, index) => text + parts[index - 1]?.text + piece);
}

/** The JSON of a value, with a placeholder for each `JsonText`. It is random, so that no data can contain it. */
function splitJson(value: unknown): { outline: string; parts: JsonText[]; placeholder: string } {
  const placeholder = randomUUID();
  const parts: JsonText[] = [];
  // A replacer function would be too late, because JSON.stringify calls `toJSON` first.
  const outline = replaceJsonTexts(value, (part) => {
    parts.push(part);
    return placeholder;
  });
  return { outline: JSON.stringify(outline) ?? 'null', parts, placeholder };
}

/** Copies only the arrays and objects that have a `JsonText` inside. */
function replaceJsonTexts(value: unknown, replace: (part: JsonText) => string): unknown {
  if (value instanceof JsonText) return replace(value);
  if (typeof value !== 'object' || value === null) return value;

  let copy: object | undefined;
  for (const [key, member] of Object.entries(value)) {
    const replaced = replaceJsonTexts(member, replace);
    if (Object.is(replaced, member)) continue;
    copy ??= Array.isArray(value) ? [...value] : { ...value };
    Reflect.set(copy, key, replaced);
  }
  return copy ?? value;
}

/** Lists each `JsonText` in a message for another thread. A copy between threads does not keep an object's class. */
export function findJsonTexts(value: unknown, found: JsonText[] = [], seen = new Set<object>()): JsonText[] {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || seen.has(value)) return found;
  seen.add(value);

  if (value instanceof JsonText) found.push(value);
  else for (const member of Object.values(value)) findJsonTexts(member, found, seen);
  return found;
}

/** Gives the class back to the objects that `findJsonTexts` listed, after they came in one message with their data. */
export function reviveJsonTexts(copies: object[]): void {
  for (const copy of copies) Object.setPrototypeOf(copy, JsonText.prototype);
}
