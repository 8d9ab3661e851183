import type { JSONValue } from 'json-p3';
import { getErrorMessage } from '../base/errors.js';
import { asObject, asString, getAtPath, getOwn, isObject, type JsonObject, mapValues } from '../base/json.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import { invalidSpecError } from './parse.js';
import { keysOf, MCP_EXTENSIONS, PATH_EXTENSIONS, Spec } from './spec.js';

// OpenAPI Overlay 1.0.

export interface Overlay {
  name: string;
  actions: { target: string; update?: unknown; remove?: boolean }[];
}

export function readOverlay({ name, document }: { name: string; document: unknown }): Overlay {
  const { overlay, actions } = asObject(document);
  if (!/^1(?:\.0(?:\.\d+)?)?$/.test(String(overlay)) || !Array.isArray(actions)) {
    throw invalidSpecError(
      `${name} is not an OpenAPI Overlay 1.0 document.`,
      'It needs "overlay: 1.0.0" and a list of "actions".',
    );
  }
  return {
    name,
    actions: actions.map(asObject).map(({ target, update, remove }, index) => {
      if (remove !== undefined && typeof remove !== 'boolean')
        throw invalidSpecError(
          `${name}: "remove" of action ${index + 1} is neither true nor false.`,
          'Write it without quotes.',
        );
      if (typeof target === 'string' && (update !== undefined || typeof remove === 'boolean'))
        return { target, update, remove: remove === true };
      throw invalidSpecError(
        `${name}: action ${index + 1} is incomplete.`,
        'An action needs a "target", and "update" or "remove: true".',
      );
    }),
  };
}

export async function applyOverlays(
  root: JsonObject,
  overlays: readonly Overlay[],
  warn: (message: string) => void,
): Promise<void> {
  if (overlays.length === 0) return;
  const { jsonpath } = await import('json-p3');
  // Targets are written as if path items stood in place. The copy parts what YAML aliases share.
  const spec = new Spec(root);
  const withCopies = copyFinder(asObject(root.paths));
  root.paths = JSON.parse(
    JSON.stringify(mapValues(asObject(root.paths), (item) => (getOwn(item, '$ref') ? spec.resolve(item) : item))),
  );
  dropExemptions(root);
  for (const { name, actions } of overlays) {
    for (const [index, { target, update, remove }] of actions.entries()) {
      const place = `${name}: action ${index + 1} (${truncate(target, 200)})`;
      let paths: Place[];
      try {
        paths = jsonpath
          .query(target, root as JSONValue)
          .locations()
          .flatMap(withCopies);
      } catch (error) {
        throw invalidSpecError(
          `${place} is not valid JSONPath: ${getErrorMessage(error)}.`,
          "Write a target such as $.paths['/pets'].get",
        );
      }
      if (paths.length === 0) warn(`${place} matches nothing.`);
      for (const key of unknownExtensions(update))
        warn(`${place}: ${truncate(key, 60)} has no effect. ${suggest(key, MCP_EXTENSIONS, 'extensions')}`);
      for (const [key, value] of Object.entries(asObject(update)))
        if (MCP_EXTENSIONS.includes(key) && paths.length > 0 && !paths.some((path) => isReadAt(path, key, value)))
          warn(`${place}: ${key} has no effect there. Target an operation, such as $.paths['/pets'].get`);
      if (remove) removeAll(root, paths);
      else if (update !== undefined)
        for (const node of new Set(paths.map((path) => getAtPath(root, path)))) updateNode(node, update, place);
    }
  }
}

type Place = (string | number)[];

/** A place inside a path item that paths refer to stands for the same place in their copies too. */
function copyFinder(paths: JsonObject): (place: Place) => Place[] {
  const origins = Object.entries(paths).flatMap(([path, item]) => {
    const ref = asString(getOwn(item, '$ref'));
    return ref ? { path, keys: keysOf(ref) } : [];
  });
  return (place) => [
    place,
    ...origins
      .filter(({ keys }) => keys.length > 0 && keys.every((key, index) => key === place[index]))
      .map(({ path, keys }) => ['paths', path, ...place.slice(keys.length)]),
  ];
}

function isReadAt(place: Place, key: string, value: unknown): boolean {
  if (key === 'x-mcp-description' && place.at(-2) === 'parameters') return true;
  if (place[0] !== 'paths') return false;
  if (place.length === 2) return PATH_EXTENSIONS.includes(key) && value !== false;
  return place.length === (place[2] === 'additionalOperations' ? 4 : 3);
}

function unknownExtensions(update: unknown): string[] {
  const keys = JSON.stringify(update ?? null).match(/(?<=[{,]")x-mcp[^"]*(?=":)/gi) ?? [];
  return keys.filter((key) => !MCP_EXTENSIONS.includes(key));
}

/** Only the user may declare a write a read, so what the spec says of that goes before the overlay speaks. */
function dropExemptions(node: unknown): void {
  if (typeof node !== 'object' || node === null) return;
  if (isObject(node) && node['x-mcp-confirm'] === false) delete node['x-mcp-confirm'];
  for (const member of Object.values(node)) dropExemptions(member);
}

function removeAll(root: JsonObject, paths: Place[]): void {
  const places = paths.map((path) => ({ parent: getAtPath(root, path.slice(0, -1)), key: path.at(-1) ?? '' }));
  for (const { parent, key } of places) Reflect.deleteProperty(Object(parent), key);
  // Holes are closed only now, so that the indexes stayed true.
  for (const { parent } of places)
    if (Array.isArray(parent)) parent.splice(0, parent.length, ...parent.filter(() => true));
}

function updateNode(node: unknown, update: unknown, place: string): void {
  if (Array.isArray(node)) node.push(...[structuredClone(update)].flat());
  else if (isObject(node) && isObject(update)) {
    for (const [key, value] of Object.entries(update)) {
      const present = getOwn(node, key);
      const merges = (isObject(present) && isObject(value)) || (Array.isArray(present) && Array.isArray(value));
      if (merges) updateNode(present, value, place);
      else
        Object.defineProperty(node, key, {
          value: structuredClone(value),
          enumerable: true,
          writable: true,
          configurable: true,
        });
    }
  } else
    throw invalidSpecError(
      `${place} cannot be applied.`,
      'An update needs an object or an array as its target. To set one value, target the object that holds it.',
    );
}
