import { groupBy } from '../base/collections.js';
import { sha256 } from '../base/hash.js';
import { asArray, asObject, asStrings, isObject, type JsonObject, own, scalarText } from '../base/json.js';
import { head, leadingSentences, plainText } from '../base/text.js';
import { BROKEN, type Spec } from '../spec/spec.js';

const METHODS = new Set(['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query']);
const READ_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'QUERY']);
const SUMMARY_LENGTH = 120;
const ABOUT_LENGTH = 300;

/** What is known of an operation without opening it: enough to list it and to find it again. */
export interface Entry {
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

export function routeOf(entry: Entry): string {
  return `${entry.method} ${entry.path}`;
}

/** Puts the API's name before an id or a group, where there are several APIs. */
export type Qualify = (name: string) => string;

export function hitOf(entry: Entry, qualify: Qualify): Hit {
  return {
    id: qualify(entry.id),
    route: routeOf(entry),
    summary: entry.summary,
    ...(entry.deprecated && { deprecated: true }),
  };
}

export function pathItemOf(spec: Spec, path: string): JsonObject {
  return spec.resolve(own(spec.root.paths, path));
}

/** The Operation Objects of a Path Item Object, by upper-case method. */
export function operationsOf(spec: Spec, pathItem: JsonObject): Map<string, JsonObject> {
  const operations = new Map<string, JsonObject>();
  const add = (key: string, node: unknown) => isObject(node) && operations.set(key.toUpperCase(), spec.resolve(node));
  for (const [key, node] of Object.entries(asObject(pathItem.additionalOperations)))
    if (/^[\w-]+$/.test(key)) add(key, node);
  for (const key in pathItem) if (METHODS.has(key.toLowerCase())) add(key, pathItem[key]);
  return operations;
}

/** `trustsExemptions` is for a spec in which `x-mcp-confirm: false` can only have come from the user. */
export function readEntries(spec: Spec, trustsExemptions: boolean, warn: (message: string) => void): Entry[] {
  const entries: Entry[] = [];
  for (const path of Object.keys(asObject(spec.root.paths))) {
    if (path.startsWith('x-')) continue;
    const pathItem = pathItemOf(spec, path);
    if (pathItem[BROKEN]) warn(`${path} is left out: ${pathItem[BROKEN]}.`);
    for (const [method, operation] of operationsOf(spec, pathItem)) {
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
): Entry {
  const confirm = operation['x-mcp-confirm'] ?? (isOn(pathItem['x-mcp-confirm']) || undefined);
  const owners = startOf(operation['x-mcp-description']);
  const about = owners || startOf(operation.description);
  const summary = leadingSentences(
    owners || startOf(operation.summary) || about || startOf(pathItem.summary),
    SUMMARY_LENGTH,
  );
  const entry: Entry = {
    id: scalarText(operation.operationId)?.trim() ?? '',
    method,
    path,
    summary,
    tags: asStrings(operation.tags),
    deprecated: operation.deprecated === true,
    mutating: isOn(confirm) || !(READ_METHODS.has(method) || (trustsExemptions && confirm === false)),
    about: about && about !== summary ? head(about, ABOUT_LENGTH) : undefined,
  };
  if (isOn(operation['x-mcp-hidden']) || isOn(pathItem['x-mcp-hidden'])) entry.hidden = true;
  if (operation.servers || pathItem.servers)
    entry.servers = [operation.servers, pathItem.servers].map(asArray).find((list) => list.length > 0);
  if (operation['x-mcp-keywords']) entry.keywords = asStrings([operation['x-mcp-keywords']].flat()).join(' ');
  return entry;
}

function startOf(markup: unknown): string {
  return typeof markup === 'string' ? plainText(markup.slice(0, 2 * ABOUT_LENGTH)) : '';
}

/** A mark that restricts counts however it is spelt: YAML 1.2 reads `yes` as text. */
export function isOn(mark: unknown): boolean {
  return mark !== undefined && /^(?:true|yes|on|1)$/i.test(scalarText(mark) ?? '');
}

/** An id depends on the operation's own route and not on its place, so that reordering a spec changes none. */
function assignIds(entries: Entry[]): void {
  const unnamed = new Set(entries.filter((entry) => entry.id === ''));
  for (const entry of unnamed) {
    entry.id = [entry.method.toLowerCase(), ...(entry.path.match(/[\p{L}\p{N}]+/gu) ?? [])].join('_');
  }
  const claim = (a: Entry, b: Entry) =>
    Number(unnamed.has(a)) - Number(unnamed.has(b)) ||
    Number(a.mutating) - Number(b.mutating) ||
    a.path.length - b.path.length ||
    (routeOf(a) < routeOf(b) ? -1 : 1);
  for (const sharing of groupBy(entries, (entry) => entry.id).values()) {
    if (sharing.length === 1) continue;
    for (const entry of sharing.sort(claim).slice(1)) {
      entry.sharedId = entry.id;
      entry.id += `_${sha256(routeOf(entry)).slice(0, 6)}`;
    }
  }
}
