import { once } from '../base/collections.js';
import type { DiskCache } from '../base/disk-cache.js';
import { sha256 } from '../base/hash.js';
import { asObject } from '../base/json.js';
import { formatCount } from '../base/text.js';
import { type CatalogEntry, readEntries } from '../catalog/entries.js';
import { type Link, readLinks } from '../catalog/id-sources.js';
import { SearchIndex, type StoredIndex } from '../search/search-index.js';
import { type LoadOptions, loadSpec } from '../spec/load.js';
import { type Layout, pack, unpack } from '../spec/packed.js';
import { type FileIdentity, getFileIdentity, readSource, type Source } from '../spec/source.js';
import { Spec } from '../spec/spec.js';

/** Set by the build to a hash of the source, so that no other code's cache is ever read. */
declare const BUILD_ID: string;

/** Everything that is worked out from a spec and its overlays, before any filter. */
export interface Compiled {
  spec: Spec;
  entries: CatalogEntry[];
  index: () => SearchIndex;
  links: () => Link[];
  /** Equal for equal content. */
  fingerprint: () => string;
  /** Those that the spec refers to, and that could not be loaded. */
  missingFiles?: string[];
  /** Puts it in the cache, if it is not from there. */
  save?: () => Promise<void>;
}

interface Stored {
  layout: Layout;
  entries: CatalogEntry[];
  index: StoredIndex;
  links: Link[];
  warnings: string[];
}

export interface CompileOptions extends LoadOptions {
  cache?: DiskCache;
  /** Told what takes the time, for a progress line. */
  onStage?: (stage: string) => void;
}

export async function compile(source: Source, options: CompileOptions): Promise<Compiled> {
  const { cache, overlays, onStage } = options;
  const keyOf = (contentHash: string) => sha256(JSON.stringify([BUILD_ID, contentHash, overlays]));
  const cached = async ({ size, hash }: FileIdentity, url?: URL) => {
    const contentHash = cache?.hasBucket(size) ? hash() : undefined;
    const found = contentHash && (await cache?.read<Stored>(keyOf(contentHash), size));
    return found ? restore(found.head, found.rest, keyOf(contentHash), url, options.warn) : undefined;
  };
  onStage?.(`Reading ${source.name}`);
  const file = getFileIdentity(source);
  const byFile = file && (await cached(file));
  if (byFile) return byFile;
  const content = await readSource(source, options.fetcher);
  const size = content.bytes.length;
  // The file may have changed since it was hashed, so the key comes from the bytes that are parsed.
  const hash = once(() => sha256(content.bytes));
  const byContent = !file && (await cached({ size, hash }, content.url));
  if (byContent) return byContent;

  onStage?.(`Parsing ${source.name}`);
  const warnings: string[] = [];
  const warn = (message: string) => {
    warnings.push(message);
    options.warn(message);
  };
  const { spec, isSelfContained, missingFiles } = await loadSpec(content, { ...options, warn });
  const entries = readEntries(spec, overlays.length > 0, warn);
  const index = once(() => {
    onStage?.(`Indexing ${formatCount(entries.length, 'operation')}`);
    return SearchIndex.build(entries, spec);
  });
  const links = once(() => readLinks(spec, entries));
  // Any of a spec's other files may change, so such a spec is not cached.
  if (!isSelfContained)
    return { spec, entries, index, links, missingFiles, fingerprint: () => sha256(JSON.stringify(spec.root)) };
  // The user's settings may exempt a write later, and the cache must not remember that.
  const writes = entries.map((entry) => entry.mutating);
  const save = async () => {
    const original = entries.map((entry, position) => ({ ...entry, mutating: writes[position] !== false }));
    const { bytes, layout } = pack(spec.root);
    await cache?.write(
      keyOf(hash()),
      { layout, entries: original, index: index().contents, links: links(), warnings } satisfies Stored,
      bytes,
      size,
    );
  };
  return { spec, entries, index, links, fingerprint: () => keyOf(hash()), save: cache && once(save) };
}

function restore(
  stored: Stored,
  bytes: Buffer,
  fingerprint: string,
  home: URL | undefined,
  warn: (message: string) => void,
): Compiled {
  const { layout, entries, links, warnings } = stored;
  for (const message of warnings) warn(message);
  const spec = new Spec(asObject(unpack(bytes, layout)), home);
  return {
    spec,
    entries,
    fingerprint: () => fingerprint,
    index: once(() => new SearchIndex(entries, stored.index)),
    links: () => links,
  };
}
