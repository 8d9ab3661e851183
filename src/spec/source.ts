import { readFile, stat } from 'node:fs/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { fileTrouble, ScoutError } from '../base/errors.js';
import { isWebUrl, parseUrl } from '../base/paths.js';
import { unreadable } from './parse.js';

export const MOST_SPEC_BYTES = 256 * 1024 * 1024;

/** A file path, a URL, the text of a spec, or a parsed spec. */
export type SpecInput = string | URL | object;

/** Downloads a document, and tells where redirects ended. */
export type Fetcher = (
  url: URL,
  checkRedirect?: (target: URL) => Promise<void>,
) => Promise<{ bytes: Buffer; url: URL }>;

export type Source =
  | { kind: 'located'; name: string; location: URL }
  | { kind: 'text'; name: string; text: string }
  | { kind: 'object'; name: string; document: object };

export function sourceOf(input: SpecInput): Source {
  if (input instanceof URL) return { kind: 'located', name: nameOf(input), location: input };
  if (typeof input === 'object' && input !== null) return { kind: 'object', name: 'the spec', document: input };
  if (typeof input !== 'string' || input.trim() === '') {
    throw unreadable('No spec was given.', 'Give a file path, a URL, the text of a spec or a parsed spec.');
  }
  if (/\n|^\s*\{/.test(input)) return { kind: 'text', name: 'the spec', text: input.replace(/^\ufeff/, '') };
  if (!isWebUrl(input) && !input.startsWith('file://'))
    return { kind: 'located', name: input, location: pathToFileURL(input) };
  const location = parseUrl(input);
  if (!location) throw unreadable(`${input} is not a valid URL.`, 'Check the address.');
  return sourceOf(location);
}

/** A place as messages show it: a URL's query and password may be secret. */
export function nameOf(location: URL): string {
  return location.protocol === 'file:' ? fileURLToPath(location) : `${location.origin}${location.pathname}`;
}

export async function readLocation(
  location: URL,
  name: string,
  fetcher: Fetcher,
): Promise<{ bytes: Buffer; url: URL }> {
  if (location.protocol !== 'file:') return fetcher(location);
  try {
    if ((await stat(location)).size > MOST_SPEC_BYTES) throw tooLarge(name);
    return { bytes: await readFile(location), url: location };
  } catch (error) {
    if (error instanceof ScoutError) throw error;
    throw unreadable(`Cannot read ${name}: ${fileTrouble(error)}.`, 'Give the path or URL of an OpenAPI file.');
  }
}

export function tooLarge(name: string): ScoutError {
  return unreadable(`${name} is larger than ${MOST_SPEC_BYTES / 1024 / 1024} MB.`, 'Give a part of the API.');
}
