import { isUtf8 } from 'node:buffer';
import { tryDecodeBase64 } from '../../base/base64.js';

export type Conversion = { value: string } | { problem: string };

/** A script's `atob`. Unlike a browser's, it reads the bytes as UTF-8. */
export function decodeBase64Text(base64: string): Conversion {
  const bytes = tryDecodeBase64(base64);
  if (!bytes) return { problem: 'atob was given text that is not base64.' };
  // Replacement characters would damage a file that is read, edited and written back.
  if (!isUtf8(bytes)) return { problem: 'atob was given base64 of bytes that are not UTF-8 text.' };
  return { value: bytes.toString() };
}

/** A script's `btoa`. */
export function encodeBase64Text(text: string): Conversion {
  return { value: Buffer.from(text).toString('base64') };
}
