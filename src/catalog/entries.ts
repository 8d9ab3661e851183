import { groupBy } from '../base/collections.js';
import { sha256 } from '../base/hash.js';
import { asArray, asObject, asScalarText, asStrings, getOwn, isObject, type JsonObject } from '../base/json.js';
import { takeSentences, takeStart, toPlainText } from '../base/text.js';
import { BROKEN, type Spec } from '../spec/spec.js';

const METHODS = new Set(['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query']);
const READ_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'QUERY']);
const SUMMARY_LENGTH = 120;
const ABOUT_LENGTH = 300;

/** What is known of an operation without opening it: enough to list it and to find it again. */
export interface CatalogEntry {
  id: string;
  /** The id that the spec gave it, where another operation kept that. */
  sharedId?: string;
  method: string;
  path: string;
  summary: string;
  tags: string[];
  deprecated: boolean;
  mutating: boolean;
  isWorkflow?: true;
  /** By `x-mcp-hidden`. */
  hidden?: true;
  /** Where it has its own. */
  servers?: unknown[];
  /** The start of its description, for search. */
  about?: string;
  /** Words from `x-mcp-keywords`. */
  keywords?: string;
}

export interface Hit {
  id: string;
  /** The method and the path as the spec spells it. */
  route: string;
  summary: string;
  deprecated?: true;
}

export function formatRoute(entry: CatalogEntry): string {
  return `${entry.method} ${entry.path}`;
}

/** Puts the API's name before an id or a group, where there are several APIs. */
export type Qualify = (name: string) => string;

export function toHit(entry: CatalogEntry, qualify: Qualify): Hit {
  return {
    id: qualify(entry.id),
    route: formatRoute(entry),
    summary: entry.summary,
    ...(entry.deprecated && { deprecated: true }),
  };
}

export function getPathItem(spec: Spec, path: string): JsonObject {
  return spec.resolve(getOwn(spec.root.paths, path));
}

/** The Operation Objects of a Path Item Object, by upper-case method. */
export function getOperationObjects(spec: Spec, pathItem: JsonObject): Map<string, JsonObject> {
  const operations = new Map<string, JsonObject>();
  const add = (key: string, node: unknown) => isObject(node) && operations.set(key.toUpperCase(), spec.resolve(node));
  for (const [key, node] of Object.entries(asObject(pathItem.additionalOperations)))
    if (/^[\w-]+$/.test(key)) add(key, node);
  for (const key in pathItem) if (METHODS.has(key.toLowerCase())) add(key, pathItem[key]);
  return operations;
}

/** `trustsExemptions` is for a spec in which `x-mcp-confirm: false` can only have come from the user. */
export function readEntries(spec: Spec, trustsExemptions: boolean, warn: (message: string) => void): CatalogEntry[] {
  const entries: CatalogEntry[] = [];
  for (const path of Object.keys(asObject(spec.root.paths))) {
    if (path.startsWith('x-')) continue;
    const pathItem = getPathItem(spec, path);
    if (pathItem[BROKEN]) warn(`${path} is left out: ${pathItem[BROKEN]}.`);
    for (const [method, operation] of getOperationObjects(spec, pathItem)) {
      entries.push(entryOf(method, path, operation, pathItem, trustsExemptions));
    }
  }
  assignIds(entries);
  return entries;
}

/** Runs for tens of thousands of operations at a start, so it makes few objects on the way. */
function entryOf(
  method: string,
  path: string,
  operation: JsonObject,
  pathItem: JsonObject,
  trustsExemptions: boolean,
): CatalogEntry {
  const confirm = operation['x-mcp-confirm'] ?? (isEnabled(pathItem['x-mcp-confirm']) || undefined);
  const owners = startOf(operation['x-mcp-description']);
  const about = owners || startOf(operation.description);
  const summary = takeSentences(
    owners || startOf(operation.summary) || about || startOf(pathItem.summary),
    SUMMARY_LENGTH,
  );
  const entry: CatalogEntry = {
    id: asScalarText(operation.operationId)?.trim() ?? '',
    method,
    path,
    summary,
    tags: asStrings(operation.tags),
    deprecated: operation.deprecated === true,
    mutating: isEnabled(confirm) || !(READ_METHODS.has(method) || (trustsExemptions && confirm === false)),
    about: about && about !== summary ? takeStart(about, ABOUT_LENGTH) : undefined,
  };
  if (isEnabled(operation['x-mcp-hidden']) || isEnabled(pathItem['x-mcp-hidden'])) entry.hidden = true;
  if (operation.servers || pathItem.servers)
    entry.servers = [operation.servers, pathItem.servers].map(asArray).find((list) => list.length > 0);
  if (operation['x-mcp-keywords']) entry.keywords = asStrings([operation['x-mcp-keywords']].flat()).join(' ');
  return entry;
}

function startOf(markup: unknown): string {
  return typeof markup === 'string' ? toPlainText(markup.slice(0, 2 * ABOUT_LENGTH)) : '';
}

/** A mark that restricts counts however it is spelt: YAML 1.2 reads `yes` as text. */
export function isEnabled(mark: unknown): boolean {
  return mark !== undefined && /^(?:true|yes|on|1)$/i.test(asScalarText(mark) ?? '');
}

/** An id depends on the operation's own route and not on its place, so that reordering a spec changes none. */
function assignIds(entries: CatalogEntry[]): void {
  const unnamed = new Set(entries.filter((entry) => entry.id === ''));
  for (const entry of unnamed) {
    entry.id = [entry.method.toLowerCase(), ...(entry.path.match(/[\p{L}\p{N}]+/gu) ?? [])].join('_');
  }
  const claim = (a: CatalogEntry, b: CatalogEntry) =>
    Number(unnamed.has(a)) - Number(unnamed.has(b)) ||
    Number(a.mutating) - Number(b.mutating) ||
    a.path.length - b.path.length ||
    (formatRoute(a) < formatRoute(b) ? -1 : 1);
  for (const sharing of groupBy(entries, (entry) => entry.id).values()) {
    if (sharing.length === 1) continue;
    for (const entry of sharing.sort(claim).slice(1)) {
      entry.sharedId = entry.id;
      entry.id += `_${sha256(formatRoute(entry)).slice(0, 6)}`;
    }
  }
}
