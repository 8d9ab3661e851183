import type { JSONValue } from 'json-p3';
import { getErrorMessage } from '../base/errors.js';
import { asObject, asString, getAtPath, getOwn, isObject, type JsonObject, mapValues } from '../base/json.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import { invalidSpecError } from './errors.js';
import type { Overlay, OverlayAction } from './overlay.js';
import { getReferenceKeys, MCP_EXTENSIONS, PATH_EXTENSIONS, Spec } from './spec.js';

const MAX_SHOWN_TARGET_CHARACTERS = 200;
const MAX_SHOWN_KEY_CHARACTERS = 60;

/** In compact JSON, each key that starts with `x-mcp`, in any case and at any depth. */
const MCP_LIKE_KEYS = /(?<=[{,]")x-mcp[^"]*(?=":)/gi;

/** The keys and indexes that lead from the root of a spec to one of its values. */
type KeyPath = (string | number)[];

/** A path of the API whose Path Item Object was a reference, and the place that it referred to. */
interface InlinedPathItem {
  path: string;
  origin: string[];
}

/** Changes `root` in place. Each action sees the result of the actions before it. */
export async function applyOverlays(
  root: JsonObject,
  overlays: readonly Overlay[],
  warn: (message: string) => void,
): Promise<void> {
  if (overlays.length === 0) return;
  const { jsonpath } = await import('json-p3');

  const inlinedItems = inlinePathItems(root);
  removeConfirmationExemptions(root);

  const findMatches = (target: string, label: string): KeyPath[] => {
    try {
      const matches = jsonpath.query(target, root as JSONValue).locations();
      return matches.flatMap((match) => [match, ...findInlinedCopies(match, inlinedItems)]);
    } catch (error) {
      throw invalidSpecError(
        `${label} is not valid JSONPath: ${getErrorMessage(error)}.`,
        "Write a target such as $.paths['/pets'].get",
      ).withCause(error);
    }
  };

  for (const { name, actions } of overlays) {
    for (const [index, action] of actions.entries()) {
      const label = `${name}: action ${index + 1} (${truncate(action.target, MAX_SHOWN_TARGET_CHARACTERS)})`;
      const matches = findMatches(action.target, label);

      for (const warning of getWarnings(action.update, matches, label)) warn(warning);
      applyAction(root, action, matches, label);
    }
  }
}

/** People write targets as if every path item stood under its path, so path items that are references are put there. */
function inlinePathItems(root: JsonObject): InlinedPathItem[] {
  const spec = new Spec(root);
  const paths = asObject(root.paths);

  const inlinedItems: InlinedPathItem[] = [];
  for (const [path, item] of Object.entries(paths)) {
    const origin = getReferenceKeys(asString(getOwn(item, '$ref')) ?? '');
    if (origin.length > 0) inlinedItems.push({ path, origin });
  }

  // The copy through JSON separates objects that YAML aliases share, so that an action changes only what it targets.
  const resolvedPaths = mapValues(paths, (item) => (getOwn(item, '$ref') ? spec.resolve(item) : item));
  root.paths = JSON.parse(JSON.stringify(resolvedPaths));
  return inlinedItems;
}

/** A match inside a shared path item also applies to each copy of that item under `paths`. */
function findInlinedCopies(match: KeyPath, inlinedItems: InlinedPathItem[]): KeyPath[] {
  return inlinedItems
    .filter(({ origin }) => origin.every((key, index) => key === match[index]))
    .map(({ path, origin }) => ['paths', path, ...match.slice(origin.length)]);
}

/**
 * Only the user may exempt a write from confirmation. The spec's own exemptions are removed first, so that any
 * `x-mcp-confirm: false` in the result comes from an overlay.
 */
function removeConfirmationExemptions(node: unknown): void {
  if (typeof node !== 'object' || node === null) return;

  if (isObject(node) && node['x-mcp-confirm'] === false) delete node['x-mcp-confirm'];
  for (const member of Object.values(node)) removeConfirmationExemptions(member);
}

/** Finds the mistakes that would make an action do nothing without any error. */
function getWarnings(update: unknown, matches: KeyPath[], label: string): string[] {
  const warnings: string[] = [];
  if (matches.length === 0) warnings.push(`${label} matches nothing.`);

  for (const key of findUnknownExtensions(update)) {
    const suggestion = suggest(key, MCP_EXTENSIONS, 'extensions');
    warnings.push(`${label}: ${truncate(key, MAX_SHOWN_KEY_CHARACTERS)} has no effect. ${suggestion}`);
  }
  if (matches.length === 0) return warnings;

  for (const [key, value] of Object.entries(asObject(update))) {
    if (!MCP_EXTENSIONS.includes(key)) continue;
    if (matches.some((match) => hasEffectAt(match, key, value))) continue;
    warnings.push(`${label}: ${key} has no effect there. Target an operation, such as $.paths['/pets'].get`);
  }
  return warnings;
}

function findUnknownExtensions(update: unknown): string[] {
  const keys = JSON.stringify(update ?? null).match(MCP_LIKE_KEYS) ?? [];
  return keys.filter((key) => !MCP_EXTENSIONS.includes(key));
}

function hasEffectAt(match: KeyPath, extension: string, value: unknown): boolean {
  const isParameter = match.at(-2) === 'parameters';
  if (isParameter && extension === 'x-mcp-description') return true;

  const [section, , method] = match;
  if (section !== 'paths') return false;

  const isPathItem = match.length === 2;
  if (isPathItem) return PATH_EXTENSIONS.includes(extension) && value !== false;

  // An operation is at paths/<path>/<method>, or in OpenAPI 3.2 at paths/<path>/additionalOperations/<method>.
  const operationDepth = method === 'additionalOperations' ? 4 : 3;
  return match.length === operationDepth;
}

function applyAction(root: JsonObject, { update, remove }: OverlayAction, matches: KeyPath[], label: string): void {
  if (remove) {
    removeMatches(root, matches);
    return;
  }
  if (update === undefined) return;

  // Two matches may be the same object, which must be updated only once.
  const nodes = new Set(matches.map((match) => getAtPath(root, match)));
  for (const node of nodes) mergeUpdate(node, update, label);
}

function removeMatches(root: JsonObject, matches: KeyPath[]): void {
  const members = matches.map((match) => ({ parent: getAtPath(root, match.slice(0, -1)), key: match.at(-1) ?? '' }));
  for (const { parent, key } of members) Reflect.deleteProperty(Object(parent), key);

  // Closing a hole in an array changes the indexes of other matches, so it is done last.
  for (const { parent } of members) {
    if (Array.isArray(parent)) closeHoles(parent);
  }
}

function closeHoles(array: unknown[]): void {
  const remainingItems = Object.values(array);
  array.splice(0, array.length, ...remainingItems);
}

/** Objects are merged, arrays are appended to, and any other member is replaced. */
function mergeUpdate(node: unknown, update: unknown, label: string): void {
  if (Array.isArray(node)) {
    const newItems = Array.isArray(update) ? update : [update];
    node.push(...structuredClone(newItems));
    return;
  }

  if (!isObject(node) || !isObject(update)) {
    throw invalidSpecError(
      `${label} cannot be applied.`,
      'An update needs an object or an array as its target. To set one value, target the object that holds it.',
    );
  }

  for (const [key, value] of Object.entries(update)) {
    const current = getOwn(node, key);
    const areObjects = isObject(current) && isObject(value);
    const areArrays = Array.isArray(current) && Array.isArray(value);

    if (areObjects || areArrays) mergeUpdate(current, value, label);
    else setOwn(node, key, structuredClone(value));
  }
}

/** A plain assignment to the key `__proto__` would change the object's prototype. */
function setOwn(node: JsonObject, key: string, value: unknown): void {
  Object.defineProperty(node, key, { value, enumerable: true, writable: true, configurable: true });
}
