import { isUtf8 } from 'node:buffer';
import { decodeText } from '../base/decode.js';
import { parseKeepingDigits, tryParseJson } from '../base/exact-json.js';
import { exceedsDepth } from '../base/json.js';
import { getMediaKind, stripMediaTypeParameters } from '../base/media-type.js';
import type { Answer } from '../upstream/send.js';

const MOST_DEPTH = 500;
const SNIFFED_BYTES = 4096;
const SURELY_BINARY = /^(?:image\/(?!svg)|audio\/|video\/|font\/|application\/(?:pdf|zip|gzip|x-tar|x-gzip))/;

export type Content =
  | { kind: 'empty' }
  | { kind: 'json'; data: unknown }
  | { kind: 'text'; data: string; isPage: boolean; hadSecret: boolean }
  | { kind: 'binary'; bytes: Buffer; type: string };

/** Labels are often wrong, so the bytes have a say. */
function isText(bytes: Buffer, type: string): boolean {
  if (SURELY_BINARY.test(type)) return false;
  const start = bytes.subarray(0, SNIFFED_BYTES);
  const hasControls = start.some((byte) => byte < 9 || (byte > 13 && byte < 27));
  if (getMediaKind(type) === 'binary') return !hasControls && isUtf8(bytes);
  return !hasControls || /charset="?utf-16/i.test(type) || ['fffe', 'feff'].includes(start.toString('hex', 0, 2));
}

export function isAttachment({ headers }: Answer): boolean {
  return /^attachment/i.test(headers['content-disposition'] ?? '');
}

function charsetOf(bytes: Buffer, label: string): string | undefined {
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
  const declared = /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(bytes.toString('latin1', 0, 200));
  return (/charset="?([\w-]+)/i.exec(label) ?? declared)?.[1];
}

/** A reply's body as what it really is, with every secret masked. */
export function decodeReply(answer: Answer): Content {
  const { bytes, headers, secrets } = answer;
  if (bytes.length === 0) return { kind: 'empty' };
  const label = headers['content-type'] ?? '';
  const type = stripMediaTypeParameters(label) || 'application/octet-stream';
  const isDownload = isAttachment(answer) && getMediaKind(type) === 'binary';
  if (!isText(bytes, label)) return { kind: 'binary', bytes, type };
  if (isDownload) return { kind: 'binary', bytes: Buffer.from(secrets.hide(bytes.toString())), type };
  const text = decodeText(bytes, charsetOf(bytes, label));
  const data = parsed(text, type);
  if (data !== undefined && !exceedsDepth(data, MOST_DEPTH)) return { kind: 'json', data: secrets.hideIn(data) };
  const masked = secrets.hide(text);
  return {
    kind: 'text',
    data: masked,
    hadSecret: masked !== text,
    isPage: type === 'text/html' || /^\s*<(?:!doctype html|html)/i.test(text),
  };
}

function parsed(text: string, type: string): unknown {
  if (/ndjson|jsonl/.test(type)) {
    const lines = text
      .split('\n')
      .filter((line) => line.trim())
      .map((line) => tryParseJson(line, parseKeepingDigits));
    if (!lines.includes(undefined)) return lines;
  }
  return getMediaKind(type) === 'json' || /^\s*[[{]/.test(text) ? tryParseJson(text, parseKeepingDigits) : undefined;
}

const USEFUL_HEADER =
  /^(?:etag|(?:operation-)?location|retry-after|(?:x-)?rate-?limit(?:-remaining|-reset)?|x-total-count|content-range|deprecation|sunset)$/;
const USEFUL_WITHOUT_BODY = /^(?:content-(?:type|length)|last-modified|allow)$/;
const LONGEST_HEADER = 2000;

export function usefulHeaders({ maskedHeaders: headers }: Answer, method: string): Record<string, string> | undefined {
  const asksForHeaders = method === 'HEAD' || method === 'OPTIONS';
  const useful = Object.entries(headers).filter(
    ([name]) => USEFUL_HEADER.test(name) || (asksForHeaders && USEFUL_WITHOUT_BODY.test(name)),
  );
  return useful.length > 0
    ? Object.fromEntries(useful.map(([name, value]) => [name, value.slice(0, LONGEST_HEADER)]))
    : undefined;
}
