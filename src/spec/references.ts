import type { ScoutError } from '../base/errors.js';
import { asObject, getOwn, type JsonObject } from '../base/json.js';
import { formatNumber } from '../base/text.js';
import { invalidSpecError, MAX_DEPTH, nestedTooDeepError } from './errors.js';

const MAX_REFERENCES = 5_000_000;

/**
 * A value in the `mapping` of a Discriminator Object is either a schema's name or a reference. A reference has a path,
 * a fragment or the extension of a file.
 */
const MAPPING_REFERENCE = /[/#]|\.(?:json|ya?ml)$/;

type ReferenceVisitor = (node: JsonObject, ref: string) => void;

/** The distinct `$ref` values of a document. Throws if it is nested too deep or has too many references. */
export function findReferenceTargets(document: unknown, name: string): string[] {
  const targets = new Set<string>();
  forEachReference(document, name, (_node, ref) => targets.add(ref));
  return [...targets];
}

/** Every reference of a file, also those in discriminator mappings. Setting `$ref` on a result changes the file. */
export function findReferenceObjects(document: unknown): JsonObject[] {
  // YAML aliases can put one object in several places.
  const nodes = new Set<JsonObject>();
  forEachReference(document, 'a file of the spec', (node) => nodes.add(node));
  collectMappingReferences(document, nodes);
  return [...nodes];
}

/** Like `findReferenceObjects`, but only the references that name a file. */
export function findExternalReferenceObjects(document: unknown): JsonObject[] {
  return findReferenceObjects(document).filter((node) => !isLocalReference(String(node.$ref)));
}

export function isLocalReference(ref: string): boolean {
  return ref.startsWith('#');
}

/** This walks every value of a spec at start-up, so it avoids making arrays of keys. */
function forEachReference(document: unknown, name: string, visit: ReferenceVisitor): void {
  let count = 0;

  const walk = (node: JsonObject | unknown[], depth: number) => {
    if (depth > MAX_DEPTH) throw nestedTooDeepError(name);

    if (Array.isArray(node)) {
      for (const item of node) {
        if (isContainer(item)) walk(item, depth + 1);
      }
      return;
    }

    if (typeof node.$ref === 'string') {
      count++;
      if (count > MAX_REFERENCES) throw tooManyReferencesError(name);
      visit(node, node.$ref);
    }

    for (const key in node) {
      const member = node[key];
      if (!isContainer(member)) continue;

      // An example is data, even if it has a `$ref`. A property that is named "example" is a schema.
      const isExample = key === 'example' && ('schema' in node || typeof node.type === 'string');
      if (isExample) checkDepth(member, depth + 1, name);
      else walk(member, depth + 1);
    }
  };

  if (isContainer(document)) walk(document, 0);
}

function checkDepth(node: object, depth: number, name: string): void {
  if (depth > MAX_DEPTH) throw nestedTooDeepError(name);

  for (const member of Object.values(node)) {
    if (isContainer(member)) checkDepth(member, depth + 1, name);
  }
}

function isContainer(value: unknown): value is JsonObject | unknown[] {
  return typeof value === 'object' && value !== null;
}

function collectMappingReferences(node: unknown, found: Set<JsonObject>): void {
  if (!isContainer(node)) return;

  const mapping = asObject(getOwn(getOwn(node, 'discriminator'), 'mapping'));
  for (const [key, target] of Object.entries(mapping)) {
    if (typeof target === 'string' && MAPPING_REFERENCE.test(target)) found.add(wrapAsReferenceObject(mapping, key));
  }

  for (const member of Object.values(node)) collectMappingReferences(member, found);
}

/** A mapping holds a reference as a plain string. The wrapper lets callers read and write it like any other `$ref`. */
function wrapAsReferenceObject(mapping: JsonObject, key: string): JsonObject {
  return {
    get $ref() {
      return mapping[key];
    },
    set $ref(target) {
      mapping[key] = target;
    },
  };
}

function tooManyReferencesError(name: string): ScoutError {
  return invalidSpecError(
    `${name} has more than ${formatNumber(MAX_REFERENCES)} references.`,
    'Use a spec for only a part of the API.',
  );
}
