import { basename } from 'node:path';
import { asObject, getOwn, isObject, type JsonObject, mapValues } from '../base/json.js';
import { parseUrl } from '../base/paths.js';
import {
  type ExternalFile,
  type ExternalFileOptions,
  type ExternalFiles,
  getFileKey,
  loadExternalFiles,
  NO_LOCATION,
} from './external-files.js';
import { findExternalReferenceObjects, findReferenceObjects } from './references.js';
import { formatLocation } from './source.js';
import { BROKEN_REF_KEY, Spec } from './spec.js';

const EMBEDDED_FILES_KEY = 'x-scout-files';

/** The start of every reference into an embedded file. */
export const EMBEDDED_REF_PREFIX = `#/components/${EMBEDDED_FILES_KEY}/`;

/** The top-level sections that a split spec may replace with a reference. All but `paths` are from Swagger 2.0. */
const TOP_LEVEL_SECTIONS = ['paths', 'definitions', 'parameters', 'responses'];

/**
 * Embeds the files that a spec refers to in the spec, and points the references at them. A reference that cannot be
 * followed is marked as broken, and the rest of the spec stays usable.
 *
 * Returns the locations of the files that could not be loaded.
 */
export async function bundleSpec(
  root: JsonObject,
  specUrl: URL | undefined,
  options: ExternalFileOptions,
): Promise<string[]> {
  const files = await loadExternalFiles(root, specUrl, options);
  const rootUrl = specUrl ?? NO_LOCATION;

  for (const node of findExternalReferenceObjects(root)) rewriteReference(node, rootUrl, rootUrl, files);

  const embedded: JsonObject = {};
  const missingFiles: string[] = [];
  for (const file of files.values()) {
    if ('failureReason' in file) {
      const location = formatLocation(file.url);
      options.warn(`The reference to ${location} was not loaded: ${file.failureReason}.`);
      missingFiles.push(location);
      continue;
    }

    // The file moves, so its local references change too.
    for (const node of findReferenceObjects(file.document)) rewriteReference(node, file.url, rootUrl, files);
    embedded[file.embeddedName] = file.document;
  }

  root.components = { ...asObject(root.components), [EMBEDDED_FILES_KEY]: embedded };
  inlineSections(root);
  return missingFiles;
}

/** Turns a reference in the file at `baseUrl` into a local reference of the bundled spec. */
function rewriteReference(node: JsonObject, baseUrl: URL, rootUrl: URL, files: ExternalFiles): void {
  const ref = String(node.$ref);
  const targetUrl = parseUrl(ref, baseUrl);
  const pointer = getFragment(ref);

  if (targetUrl && getFileKey(targetUrl) === getFileKey(rootUrl)) {
    node.$ref = `#${pointer}`;
    return;
  }

  const file = targetUrl ? files.get(getFileKey(targetUrl)) : undefined;
  if (file && 'document' in file && hasValueAt(file.document, pointer)) {
    node.$ref = `${EMBEDDED_REF_PREFIX}${file.embeddedName}${pointer}`;
    return;
  }

  delete node.$ref;
  node[BROKEN_REF_KEY] = `${ref} was not loaded: ${describeFailure(file)}`;
}

function getFragment(ref: string): string {
  const hashIndex = ref.indexOf('#');
  return hashIndex === -1 ? '' : ref.slice(hashIndex + 1);
}

function hasValueAt(document: unknown, pointer: string): boolean {
  if (pointer === '') return true;

  // The document is wrapped because it may be an array, and the root of a `Spec` is an object.
  const target = new Spec({ document }).lookup(`#/document${pointer}`);
  return !getOwn(target, BROKEN_REF_KEY);
}

function describeFailure(file: ExternalFile | undefined): string {
  if (!file) return 'it is not a valid reference';
  if ('failureReason' in file) return file.failureReason;
  return `${basename(formatLocation(file.url))} has nothing at that place`;
}

/** OpenAPI does not allow one reference in place of all paths or all schemas, but split specs often have one. */
function inlineSections(root: JsonObject): void {
  const spec = new Spec(root);
  const inline = (section: unknown) => {
    const isReference = isObject(section) && typeof section.$ref === 'string';
    return isReference ? { ...spec.resolve(section) } : section;
  };

  root.components = mapValues(asObject(inline(root.components)), inline);
  for (const key of TOP_LEVEL_SECTIONS) {
    if (root[key]) root[key] = inline(root[key]);
  }
}
