import { basename } from 'node:path';
import { getErrorMessage } from '../base/errors.js';
import { sha256 } from '../base/hash.js';
import { asObject, asString, getOwn, isObject, type JsonObject, mapValues } from '../base/json.js';
import { parseUrl, tryDecodeUri } from '../base/paths.js';
import { ReferencePolicy } from './reference-policy.js';
import { eachReference } from './references.js';
import { type Fetcher, formatLocation, readDocument } from './source.js';
import { BROKEN, Spec } from './spec.js';

const MOST_FILES = 10_000;
const FILES_KEY = 'x-scout-files';
/** How a reference into an embedded file begins. */
export const EMBEDDED = `#/components/${FILES_KEY}/`;
const NOWHERE = new URL('file:///');

export interface BundleOptions {
  fetcher: Fetcher;
  allowRef: readonly string[];
  warn: (message: string) => void;
  onPlace?: (place: string) => void;
}

type Outside = { url: URL; slot: string } & ({ document: unknown } | { trouble: string });

/** Every object that refers to something outside its own file, or to anything at all with `local`. */
function referencesIn(document: unknown, local: boolean): JsonObject[] {
  const found = new Set<JsonObject>();
  eachReference(document, 'a file of the spec', (node, ref) => (local || !ref.startsWith('#')) && found.add(node));
  return [...found, ...mappingsIn(document).filter(({ $ref }) => local || !String($ref).startsWith('#'))];
}

/** A discriminator's mapping holds references as bare text. Each is given the face of a Reference Object. */
function mappingsIn(node: unknown, found: JsonObject[] = []): JsonObject[] {
  if (typeof node !== 'object' || node === null) return found;
  const mapping = asObject(getOwn(getOwn(node, 'discriminator'), 'mapping'));
  for (const name of Object.keys(mapping).filter((key) =>
    /[/#]|\.(?:json|ya?ml)$/.test(asString(mapping[key]) ?? ''),
  )) {
    found.push({
      get $ref() {
        return mapping[name];
      },
      set $ref(target) {
        mapping[name] = target;
      },
    });
  }
  for (const member of Object.values(node)) mappingsIn(member, found);
  return found;
}

function fileKey(url: URL): string {
  return tryDecodeUri(url.href.replace(/#.*/, ''));
}

function has(document: unknown, pointer: string): boolean {
  return pointer === '' || !getOwn(new Spec({ document }).lookup(`#/document${pointer}`), BROKEN);
}

function troubleOf(file: Outside | undefined): string {
  if (!file) return 'it is not a valid reference';
  return 'trouble' in file ? file.trouble : `${basename(formatLocation(file.url))} has nothing at that place`;
}

/**
 * Moves the files that a spec refers to into the spec, and points the references there. The parser's own `bundle`
 * stops at the first bad reference, so it only finds the files; a bad reference then spoils nothing but its own place.
 * Gives the files that could not be loaded.
 */
export async function bundle(root: JsonObject, home: URL | undefined, options: BundleOptions): Promise<string[]> {
  const base = home ?? NOWHERE;
  const files = await loadOutsideFiles(root, home, options);
  const repoint = (document: unknown, url: URL, local: boolean) => {
    for (const node of referencesIn(document, local)) {
      const ref = String(node.$ref);
      const target = parseUrl(ref, url);
      const file = target && files.get(fileKey(target));
      const pointer = ref.includes('#') ? ref.slice(ref.indexOf('#') + 1) : '';
      if (target && fileKey(target) === fileKey(base)) node.$ref = `#${pointer}`;
      else if (file && 'document' in file && has(file.document, pointer))
        node.$ref = `${EMBEDDED}${file.slot}${pointer}`;
      else {
        delete node.$ref;
        node[BROKEN] = `${ref} was not loaded: ${troubleOf(file)}`;
      }
    }
  };
  repoint(root, base, false);
  const embedded: JsonObject = {};
  for (const file of files.values()) {
    if ('trouble' in file) {
      options.warn(`The reference to ${formatLocation(file.url)} was not loaded: ${file.trouble}.`);
    } else {
      repoint(file.document, file.url, true);
      embedded[file.slot] = file.document;
    }
  }
  root.components = { ...asObject(root.components), [FILES_KEY]: embedded };
  inlineSections(root);
  return [...files.values()].flatMap((file) => ('trouble' in file ? formatLocation(file.url) : []));
}

/** The specification allows no reference in place of all the paths or all the schemas, but split specs often have one. */
function inlineSections(root: JsonObject): void {
  const spec = new Spec(root);
  const inlined = (node: unknown) =>
    isObject(node) && typeof node.$ref === 'string' ? { ...spec.resolve(node) } : node;
  root.components = mapValues(asObject(inlined(root.components)), inlined);
  for (const key of ['paths', 'definitions', 'parameters', 'responses']) if (root[key]) root[key] = inlined(root[key]);
}

async function loadOutsideFiles(root: JsonObject, home: URL | undefined, options: BundleOptions) {
  const { $RefParser } = await import('@apidevtools/json-schema-ref-parser');
  const policy = new ReferencePolicy(home, options.allowRef);
  const files = new Map<string, Outside>();
  let started = 0;

  const load = async (url: URL): Promise<unknown> => {
    if (++started > MOST_FILES) throw new Error(`a spec may have ${MOST_FILES} files at most`);
    const refuse = (place: URL) => policy.check(place);
    await refuse(url);
    options.onPlace?.(formatLocation(url));
    const { document } = await readDocument({ name: formatLocation(url), location: url }, (place) =>
      options.fetcher(place, refuse),
    );
    if (typeof document !== 'object' || document === null) throw new Error('it is not a JSON or YAML document');
    return document;
  };

  // The parser is shown only each file's references, under plain names, so that it never rewrites a path itself.
  const places = new Map<string, URL>();
  const outline = (document: unknown, base: URL) => ({
    references: referencesIn(document, false).flatMap((node) => {
      const url = parseUrl(String(node.$ref).replace(/#.*/, ''), base);
      if (!url || fileKey(url) === fileKey(home ?? NOWHERE)) return [];
      const name = `scout://files/${sha256(fileKey(url)).slice(0, 16)}.json`;
      places.set(name, url);
      return [{ $ref: name }];
    }),
  });
  const read = async ({ url: name }: { url: string }) => {
    const url = places.get(name) ?? NOWHERE;
    const slot = `${basename(url.pathname).replace(/\.\w+$|[^\w-]/g, '')}-${name.slice(-21, -5)}`;
    try {
      const document = await load(url);
      const references = JSON.stringify(outline(document, url));
      files.set(fileKey(url), { url, slot, document });
      return references;
    } catch (error) {
      files.set(fileKey(url), { url, slot, trouble: getErrorMessage(error).replace(/\.$/, '') });
      return '{}';
    }
  };
  await new $RefParser().resolve('scout://files/root.json', outline(root, home ?? NOWHERE), {
    resolve: { file: false, http: false, guarded: { order: 1, canRead: true, read } },
  });
  return files;
}
