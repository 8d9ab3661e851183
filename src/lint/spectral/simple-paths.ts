// Speeds up how the runner of @stoplight/spectral-core finds the values that a rule checks: its JSONPath search for
// `given`, and `getLintTargets` for `then.field`.
//
// Spectral walks the whole resolved document, even for a path such as `$.paths[*][get,put]`. A path with no filter
// and no `..` can only match by following its steps from the root, so doing just that finds the same values.

import { getAtPath, getOwn } from '../../base/json.js';

/** A JSONPath in which every step is `.name`, `[*]` or `[name,name]`. */
const SIMPLE_PATH = /^\$(?:\.[\w-]+|\[(?:\*|[\w,-]+)\])*$/;

/** One step of a simple path, without its dot or brackets. */
const PATH_STEP = /(?<=\.)[\w-]+|(?<=\[)[^\]]+/g;

export interface PathMatch {
  path: string[];
  value: unknown;
}

export function isSimplePath(expression: string): boolean {
  return SIMPLE_PATH.test(expression);
}

/** `expression` must be a simple path. The matches are in the order of the document. */
export function findPathMatches(root: unknown, expression: string): PathMatch[] {
  let matches: PathMatch[] = [{ path: [], value: root }];
  for (const step of expression.match(PATH_STEP) ?? []) {
    matches = matches.flatMap((match) => followStep(match, step));
  }
  return matches;
}

/** Applies a rule's `then.field` to a match. The field is a dotted path, or `@key` for each key of the value. */
export function selectField(match: PathMatch, field: unknown): PathMatch[] {
  const { path, value } = match;
  if (typeof field !== 'string' || !isContainer(value)) return [match];

  if (field === '@key') {
    const keys = Object.keys(value);
    // Spectral runs the check once, on `undefined`, when a field selects nothing.
    if (keys.length === 0) return [{ path, value: undefined }];
    return keys.map((key) => ({ path: [...path, key], value: key }));
  }

  const fieldPath = field.split('.');
  return [{ path: [...path, ...fieldPath], value: getAtPath(value, fieldPath) }];
}

function followStep({ path, value }: PathMatch, step: string): PathMatch[] {
  if (!isContainer(value)) return [];

  const wantedKeys = step.split(',');
  const keys = Object.keys(value).filter((key) => step === '*' || wantedKeys.includes(key));
  return keys.map((key) => ({ path: [...path, key], value: getOwn(value, key) }));
}

function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
