import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { decodeText } from '../base/decode.js';
import { describeFileError, ScoutError } from '../base/errors.js';
import { isWebUrl, parseUrl } from '../base/paths.js';
import { invalidSpecError, parseDocument } from './parse.js';

export const MAX_SPEC_BYTES = 256 * 1024 * 1024;
const CHUNK_BYTES = 256 * 1024;

/** A file path, a URL, the text of a document, or a parsed document. */
export type SpecInput = string | URL | object;

/** Downloads a document, and tells where redirects ended. */
export type Fetcher = (
  url: URL,
  checkRedirect?: (target: URL) => Promise<void>,
) => Promise<{ bytes: Buffer; url: URL }>;

export type Source = { name: string } & ({ location: URL } | { bytes: Buffer });

export interface SourceContent {
  name: string;
  bytes: Buffer;
  /** The base of its references. Undefined for text, which may refer to no file. */
  url?: URL;
}

/** `noun` names a document that has no place. */
export function toSource(input: SpecInput, noun = 'the spec'): Source {
  if (input instanceof URL) return { name: formatLocation(input), location: input };
  if (input instanceof Uint8Array) return { name: noun, bytes: Buffer.from(input) };
  if (typeof input === 'object' && input !== null) return { name: noun, bytes: Buffer.from(jsonOf(input, noun)) };
  if (typeof input !== 'string' || input.trim() === '') {
    throw invalidSpecError(
      `Nothing was given as ${noun}.`,
      'Give a file path, a URL, the text of a document or a parsed document.',
    );
  }
  if (/\n|^\s*\{/.test(input)) return { name: noun, bytes: Buffer.from(input) };
  if (!isWebUrl(input) && !input.startsWith('file://')) return { name: input, location: pathToFileURL(input) };
  const location = parseUrl(input);
  if (!location) throw invalidSpecError(`${input} is not a valid URL.`, 'Check the address.');
  return toSource(location);
}

function jsonOf(document: object, noun: string): string {
  try {
    return JSON.stringify(document);
  } catch {
    throw invalidSpecError(
      `${noun} contains itself, or is nested too deep.`,
      'Give it with its $ref values in place, not dereferenced.',
    );
  }
}

/** A place as messages show it: a URL's query and password may be secret. */
export function formatLocation(location: URL): string {
  return location.protocol === 'file:' ? fileURLToPath(location) : `${location.origin}${location.pathname}`;
}

export async function readSource(source: Source, fetcher: Fetcher): Promise<SourceContent> {
  const { name } = source;
  const content =
    'bytes' in source
      ? source
      : source.location.protocol === 'file:'
        ? readLocal(source.location, name)
        : await fetcher(source.location);
  if (content.bytes.length > MAX_SPEC_BYTES) throw specTooLargeError(name);
  return { ...content, name };
}

// Reading at once is several times faster than reading in the background, and parsing blocks for longer anyway.
function readLocal(url: URL, name: string) {
  try {
    if (statSync(url).size > MAX_SPEC_BYTES) throw specTooLargeError(name);
    return { bytes: readFileSync(url), url };
  } catch (error) {
    if (error instanceof ScoutError) throw error;
    throw invalidSpecError(`Cannot read ${name}: ${describeFileError(error)}.`, 'Check the path, or give a URL.');
  }
}

/** What tells one content from another. */
export interface FileIdentity {
  size: number;
  hash: () => string | undefined;
}

/** For a source that is a plain file, found without holding the file in memory. */
export function getFileIdentity(source: Source): FileIdentity | undefined {
  if ('bytes' in source || source.location.protocol !== 'file:') return undefined;
  try {
    const found = statSync(source.location);
    return found.isFile() ? { size: found.size, hash: () => hashOfFile(source.location) } : undefined;
  } catch {
    return undefined;
  }
}

function hashOfFile(location: URL): string | undefined {
  let file: number | undefined;
  try {
    file = openSync(location, 'r');
    const [hash, chunk] = [createHash('sha256'), Buffer.allocUnsafe(CHUNK_BYTES)];
    for (let size = readSync(file, chunk); size > 0; size = readSync(file, chunk)) hash.update(chunk.subarray(0, size));
    return hash.digest('hex');
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Any JSON or YAML document, such as an overlay or a config file. */
export async function readDocument(source: Source, fetcher: Fetcher): Promise<{ name: string; document: unknown }> {
  const { bytes, name } = await readSource(source, fetcher);
  return { name, document: await parseDocument(decodeText(bytes), name) };
}

export function specTooLargeError(name: string): ScoutError {
  return invalidSpecError(`${name} is larger than ${MAX_SPEC_BYTES / 1024 / 1024} MB.`, 'Give a part of the API.');
}
