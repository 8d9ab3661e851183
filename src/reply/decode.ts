import { isUtf8 } from 'node:buffer';
import { Secrets } from '../auth/secrets.js';
import { decodeText } from '../base/decode.js';
import { parseKeepingDigits, tryParseJson } from '../base/exact-json.js';
import { exceedsDepth, getOwn } from '../base/json.js';
import { getMediaKind, stripMediaTypeParameters } from '../base/media-type.js';
import type { ApiResponse } from '../upstream/retries.js';
import { JsonText, MAX_SMALL_BYTES } from './json-text.js';
import { pauseBetweenCopies } from './pause.js';
import { defineTask, runTask, type TaskOwner } from './tasks.js';

/** Deeper JSON is treated as text, because the code that walks it is recursive. */
const MAX_JSON_DEPTH = 500;
const SNIFFED_BYTES = 4096;
const UTF16_BYTE_ORDER_MARKS = ['fffe', 'feff'];

const BINARY_MEDIA_TYPE = /^(?:image\/(?!svg)|audio\/|video\/|font\/|application\/(?:pdf|zip|gzip|x-tar|x-gzip))/;
const CHARSET_PARAMETER = /charset="?([\w-]+)/i;
const UTF16_CHARSET_PARAMETER = /charset="?utf-16/i;
/** UTF encodings are ignored here: a declaration that can be read as ASCII is not in UTF-16, whatever it says. */
const XML_DECLARED_ENCODING = /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i;
const STARTS_LIKE_HTML = /^\s*<(?:!doctype html|html)/i;
const STARTS_LIKE_JSON = /^\s*[[{]/;

export type DecodedBody =
  | { kind: 'empty' }
  /** The data of a big body is `JsonText`. `saysError` then stands in for a look at it. */
  | { kind: 'json'; data: unknown; saysError?: boolean }
  | { kind: 'text'; data: string; isHtml: boolean; wasMasked: boolean }
  | { kind: 'binary'; bytes: Buffer; type: string };

type RawBody = Pick<ApiResponse, 'bytes' | 'headers' | 'secrets'>;

export const DECODE_TASK = defineTask(
  'decode',
  ({ bytes, headers, layers }: { bytes: Uint8Array; headers: RawBody['headers']; layers: string[][] }): DecodedBody => {
    const body = decodeBody({ bytes: toBuffer(bytes), headers, secrets: Secrets.fromLayers(layers) });
    return body.kind === 'json' ? { ...body, data: JsonText.from(body.data), saysError: hasErrorBody(body) } : body;
  },
);

/** Like `decodeBody`, but a big text is decoded on a worker thread. */
export async function decodeBodyOfAnySize(response: RawBody, owner: TaskOwner): Promise<DecodedBody> {
  const { bytes, headers, secrets } = response;
  if (bytes.length <= MAX_SMALL_BYTES || !isText(bytes, headers['content-type'] ?? '')) return decodeBody(response);

  await pauseBetweenCopies(bytes.length);
  const body = await runTask(DECODE_TASK, { bytes, headers, layers: secrets.toLayers() }, owner);
  return body.kind === 'binary' ? { ...body, bytes: toBuffer(body.bytes) } : body;
}

/** Decodes a response's body, and masks every secret in it. Content-Type is often wrong, so the bytes count too. */
export function decodeBody(response: RawBody): DecodedBody {
  const { bytes, headers, secrets } = response;
  if (bytes.length === 0) return { kind: 'empty' };

  const contentType = headers['content-type'] ?? '';
  const type = stripMediaTypeParameters(contentType) || 'application/octet-stream';
  if (!isText(bytes, contentType)) return { kind: 'binary', bytes, type };

  const isTextFile = isAttachment(response) && getMediaKind(type) === 'binary';
  if (isTextFile) return { kind: 'binary', bytes: Buffer.from(secrets.mask(bytes.toString())), type };

  const text = decodeText(bytes, findCharset(bytes, contentType));
  const data = parseIfJson(text, type);
  if (data !== undefined && !exceedsDepth(data, MAX_JSON_DEPTH)) return { kind: 'json', data: secrets.maskJson(data) };

  const masked = secrets.mask(text);
  const isHtml = type === 'text/html' || STARTS_LIKE_HTML.test(text);
  return { kind: 'text', data: masked, isHtml, wasMasked: masked !== text };
}

/** Whether the API offers the body as a file to save (RFC 6266). */
export function isAttachment({ headers }: Pick<ApiResponse, 'headers'>): boolean {
  return (headers['content-disposition'] ?? '').toLowerCase().startsWith('attachment');
}

/** Slack reports a failure with the status 200 and the body `{"ok": false, "error": "..."}`. */
export function hasErrorBody(body: DecodedBody): boolean {
  if (body.kind !== 'json') return false;
  return body.saysError ?? (getOwn(body.data, 'ok') === false && typeof getOwn(body.data, 'error') === 'string');
}

/** A Buffer reaches another thread as a plain Uint8Array. */
function toBuffer({ buffer, byteOffset, byteLength }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

function isText(bytes: Buffer, contentType: string): boolean {
  if (BINARY_MEDIA_TYPE.test(contentType)) return false;

  const start = bytes.subarray(0, SNIFFED_BYTES);
  const hasBinaryBytes = start.some(isBinaryByte);
  if (getMediaKind(contentType) === 'binary') return !hasBinaryBytes && isUtf8(bytes);
  if (!hasBinaryBytes) return true;

  // UTF-16 text is full of zero bytes.
  return UTF16_CHARSET_PARAMETER.test(contentType) || UTF16_BYTE_ORDER_MARKS.includes(start.toString('hex', 0, 2));
}

/** A control character that text does not contain. Text may have white space (9 to 13) and escape codes (from 27). */
function isBinaryByte(byte: number): boolean {
  return byte < 9 || (byte > 13 && byte < 27);
}

function findCharset(bytes: Buffer, contentType: string): string | undefined {
  const match = CHARSET_PARAMETER.exec(contentType) ?? XML_DECLARED_ENCODING.exec(bytes.toString('latin1', 0, 200));
  return match?.[1];
}

/** JSON lines become an array. Returns undefined if the text is not JSON. */
function parseIfJson(text: string, type: string): unknown {
  if (type.includes('ndjson') || type.includes('jsonl')) {
    const lines = text.split('\n').filter((line) => line.trim() !== '');
    const records = lines.map((line) => tryParseJson(line, parseKeepingDigits));
    if (!records.includes(undefined)) return records;
  }

  const mayBeJson = getMediaKind(type) === 'json' || STARTS_LIKE_JSON.test(text);
  return mayBeJson ? tryParseJson(text, parseKeepingDigits) : undefined;
}
