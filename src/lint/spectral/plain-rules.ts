import { isObject, own } from '../../base/json.js';

// Spectral walks the whole resolved document even for a JSONPath such as $.paths[*][get,put]. These go straight there.

const PLAIN = /^\$(?:\.[\w-]+|\[(?:\*|[\w,-]+)\])*$/;

export interface Target {
  path: string[];
  value: unknown;
}

export function isPlainPath(expression: string): boolean {
  return PLAIN.test(expression);
}

export function matchesOf(root: unknown, expression: string): Target[] {
  const steps = expression.match(/(?<=\.)[\w-]+|(?<=\[)[^\]]+/g) ?? [];
  const descend = (targets: Target[], step: string) =>
    targets.flatMap(({ path, value }) => {
      const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
      return keys
        .filter((key) => step === '*' || step.split(',').includes(key))
        .map((key) => ({ path: [...path, key], value: own(value, key) }));
    });
  return steps.reduce(descend, [{ path: [], value: root }]);
}

/** What the `field` of a rule picks from a match. */
export function fieldsOf(match: Target, field: unknown): Target[] {
  const { path, value } = match;
  if (typeof field !== 'string' || !(isObject(value) || Array.isArray(value))) return [match];
  if (field !== '@key')
    return [{ path: [...path, ...field.split('.')], value: field.split('.').reduce<unknown>(own, value) }];
  const keys = Object.keys(value).map((key) => ({ path: [...path, key], value: key }));
  return keys.length > 0 ? keys : [{ path, value: undefined }];
}
