import { basename } from 'node:path';
import { getErrorMessage } from '../base/errors.js';
import { sha256 } from '../base/hash.js';
import type { JsonObject } from '../base/json.js';
import { parseUrl, tryDecodeUri } from '../base/paths.js';
import { ReferencePolicy } from './reference-policy.js';
import { findExternalReferenceObjects } from './references.js';
import { type DocumentFetcher, formatLocation, readDocument } from './source.js';

const MAX_FILES = 10_000;
const FILE_ID_CHARACTERS = 16;

/** The base URL of a spec that was given as text or as an object. */
export const NO_LOCATION = new URL('file:///');

const URL_FRAGMENT = /#.*/;
const FINAL_PERIOD = /\.$/;

/** A file's extension, and any character that could need escaping in a JSON Pointer (RFC 6901) or a URL. */
const EXTENSION_OR_UNSAFE_CHARACTERS = /\.\w+$|[^\w-]/g;

export interface ExternalFileOptions {
  fetcher: DocumentFetcher;
  /** The folders and origins that references may lead to, besides the spec's own. */
  allowRef: readonly string[];
  warn: (message: string) => void;
  /** Is told the path or URL of each allowed file before it is read. */
  onSourceRead?: (location: string) => void;
}

interface LoadedFile {
  url: URL;
  /** The key under which the bundled spec holds this file. */
  embeddedName: string;
  document: unknown;
}

interface FailedFile {
  url: URL;
  failureReason: string;
}

export type ExternalFile = LoadedFile | FailedFile;

/** The keys come from `getFileKey`. */
export type ExternalFiles = Map<string, ExternalFile>;

/** Loads every file that a spec refers to, directly or through other files. One failure does not stop the others. */
export function loadExternalFiles(
  root: JsonObject,
  specUrl: URL | undefined,
  options: ExternalFileOptions,
): Promise<ExternalFiles> {
  return new ExternalFileLoader(specUrl, options).loadAll(root);
}

/** The same text for every reference into one file, whatever its fragment and its percent-encoding. */
export function getFileKey(url: URL): string {
  return tryDecodeUri(url.href.replace(URL_FRAGMENT, ''));
}

/**
 * Uses json-schema-ref-parser only to visit the files, because its `bundle` stops at the first bad reference.
 * For each file, the library is given just a list of references with placeholder URLs, so it never rewrites a real path.
 */
class ExternalFileLoader {
  private readonly files: ExternalFiles = new Map();
  private readonly urlsByPlaceholder = new Map<string, URL>();
  private readonly rootUrl: URL;
  private readonly policy: ReferencePolicy;
  private startedCount = 0;

  constructor(
    specUrl: URL | undefined,
    private readonly options: ExternalFileOptions,
  ) {
    this.rootUrl = specUrl ?? NO_LOCATION;
    this.policy = new ReferencePolicy(specUrl, options.allowRef);
  }

  async loadAll(root: JsonObject): Promise<ExternalFiles> {
    const { $RefParser } = await import('@apidevtools/json-schema-ref-parser');
    const read = (file: { url: string }) => this.visitFile(file.url);

    // The library's own readers are off, so that every file passes the policy.
    await new $RefParser().resolve(toPlaceholderUrl('root'), this.listReferences(root, this.rootUrl), {
      resolve: { file: false, http: false, guarded: { order: 1, canRead: true, read } },
    });
    return this.files;
  }

  /** Loads and records one file. Returns the JSON text that the library sees in its place. */
  private async visitFile(placeholder: string): Promise<string> {
    const url = this.urlsByPlaceholder.get(placeholder) ?? NO_LOCATION;
    try {
      const document = await this.readFile(url);
      const references = JSON.stringify(this.listReferences(document, url));
      this.files.set(getFileKey(url), { url, embeddedName: getEmbeddedName(url), document });
      return references;
    } catch (error) {
      this.files.set(getFileKey(url), { url, failureReason: getErrorMessage(error).replace(FINAL_PERIOD, '') });
      return '{}';
    }
  }

  private async readFile(url: URL): Promise<unknown> {
    this.startedCount++;
    if (this.startedCount > MAX_FILES) throw new Error(`a spec may have ${MAX_FILES} files at most`);

    await this.policy.check(url);
    const name = formatLocation(url);
    this.options.onSourceRead?.(name);

    const checkRedirect = (target: URL) => this.policy.check(target);
    const fetcher: DocumentFetcher = (location) => this.options.fetcher(location, checkRedirect);
    const { document } = await readDocument({ name, location: url }, fetcher);
    if (typeof document !== 'object' || document === null) throw new Error('it is not a JSON or YAML document');
    return document;
  }

  private listReferences(document: unknown, baseUrl: URL): { references: { $ref: string }[] } {
    const references: { $ref: string }[] = [];

    for (const node of findExternalReferenceObjects(document)) {
      const url = parseUrl(String(node.$ref).replace(URL_FRAGMENT, ''), baseUrl);
      if (!url || getFileKey(url) === getFileKey(this.rootUrl)) continue;

      const placeholder = toPlaceholderUrl(getFileId(url));
      this.urlsByPlaceholder.set(placeholder, url);
      references.push({ $ref: placeholder });
    }
    return { references };
  }
}

function getFileId(url: URL): string {
  return sha256(getFileKey(url)).slice(0, FILE_ID_CHARACTERS);
}

function toPlaceholderUrl(fileId: string): string {
  return `scout://files/${fileId}.json`;
}

/** The ID keeps two files of the same name apart. */
function getEmbeddedName(url: URL): string {
  const stem = basename(url.pathname).replace(EXTENSION_OR_UNSAFE_CHARACTERS, '');
  return `${stem}-${getFileId(url)}`;
}
