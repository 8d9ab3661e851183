import { sha256 } from '../base/hash.js';
import { isObject, mapValues } from '../base/json.js';

interface UploadSummary {
  name: string;
  type?: string;
  size: number;
  sha256: string;
}

/** A file argument whose content has been read. */
export class Upload {
  readonly sha256: string;

  constructor(
    readonly bytes: Buffer,
    readonly name: string,
    /** The media type, if it is known. */
    readonly type: string | undefined,
  ) {
    this.sha256 = sha256(bytes);
  }

  /** A preview shows this instead of the content. A confirmation is bound to it, so it includes the hash. */
  toJSON(): UploadSummary {
    return { name: this.name, ...(this.type && { type: this.type }), size: this.bytes.length, sha256: this.sha256 };
  }
}

/** Whether a value is a file, or an array with a file among its items. */
export function hasUpload(value: unknown): boolean {
  if (Array.isArray(value)) return value.some((item) => item instanceof Upload);
  return value instanceof Upload;
}

/** Replaces the files at any depth with their base64 text, because JSON and forms cannot carry bytes. */
export function replaceUploadsWithBase64(value: unknown): unknown {
  if (value instanceof Upload) return value.bytes.toString('base64');
  if (Array.isArray(value)) return value.map(replaceUploadsWithBase64);
  return isObject(value) ? mapValues(value, replaceUploadsWithBase64) : value;
}
