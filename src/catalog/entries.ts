import { groupBy } from '../base/collections.js';
import { sha256 } from '../base/hash.js';
import { asObject, asString, asStrings, isObject, type JsonObject, own } from '../base/json.js';
import { leadingSentences, plainText } from '../base/text.js';
import { BROKEN, type Spec } from '../spec/spec.js';

const METHODS = new Set(['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query']);
const READ_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'QUERY']);
const SUMMARY_LENGTH = 120;

/** What is known of an operation without opening it: enough to list it and to find it again. */
export interface Entry {
  id: string;
  method: string;
  path: string;
  summary: string;
  tags: string[];
  deprecated: boolean;
  mutating: boolean;
  isWorkflow?: true;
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

export function hitOf(entry: Entry): Hit {
  return { id: entry.id, route: routeOf(entry), summary: entry.summary, ...(entry.deprecated && { deprecated: true }) };
}

export function pathItemOf(spec: Spec, path: string): JsonObject {
  return spec.resolve(own(spec.root.paths, path));
}

/** The Operation Objects of a Path Item Object, by upper-case method. */
export function operationsOf(spec: Spec, pathItem: JsonObject): Map<string, JsonObject> {
  const fixed = Object.entries(pathItem).filter(([key]) => METHODS.has(key.toLowerCase()));
  const additional = Object.entries(asObject(pathItem.additionalOperations)).filter(([key]) => /^[\w-]+$/.test(key));
  const operations = [...additional, ...fixed].filter(([, node]) => isObject(node));
  return new Map(operations.map(([key, node]) => [key.toUpperCase(), spec.resolve(node)]));
}

export function readEntries(spec: Spec, warn: (message: string) => void): Entry[] {
  const entries: Entry[] = [];
  for (const path of Object.keys(asObject(spec.root.paths))) {
    if (path.startsWith('x-')) continue;
    const pathItem = pathItemOf(spec, path);
    if (pathItem[BROKEN]) warn(`${path} is left out: ${pathItem[BROKEN]}.`);
    for (const [method, operation] of operationsOf(spec, pathItem)) {
      entries.push({
        id: String(operation.operationId ?? '').trim(),
        method,
        path,
        summary: summaryOf(operation, pathItem),
        tags: asStrings(operation.tags),
        deprecated: operation.deprecated === true,
        mutating: !READ_METHODS.has(method) || operation['x-mcp-confirm'] === true,
      });
    }
  }
  assignIds(entries);
  return entries;
}

function summaryOf(operation: JsonObject, pathItem: JsonObject): string {
  const given = asString(operation.summary)?.trim() || asString(operation.description) || asString(pathItem.summary);
  return leadingSentences(plainText((given ?? '').slice(0, 1000)), SUMMARY_LENGTH);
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
    for (const entry of sharing.sort(claim).slice(1)) entry.id += `_${sha256(routeOf(entry)).slice(0, 6)}`;
  }
}
