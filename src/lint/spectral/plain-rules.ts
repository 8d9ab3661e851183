import { getOwn, isObject } from '../../base/json.js';

// Spectral walks the whole resolved document even for a JSONPath such as $.paths[*][get,put]. These go straight there.

const PLAIN = /^\$(?:\.[\w-]+|\[(?:\*|[\w,-]+)\])*$/;

export interface RuleTarget {
  path: string[];
  value: unknown;
}

export function isPlainPath(expression: string): boolean {
  return PLAIN.test(expression);
}

export function matchesOf(root: unknown, expression: string): RuleTarget[] {
  const steps = expression.match(/(?<=\.)[\w-]+|(?<=\[)[^\]]+/g) ?? [];
  const descend = (targets: RuleTarget[], step: string) =>
    targets.flatMap(({ path, value }) => {
      const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
      return keys
        .filter((key) => step === '*' || step.split(',').includes(key))
        .map((key) => ({ path: [...path, key], value: getOwn(value, key) }));
    });
  return steps.reduce(descend, [{ path: [], value: root }]);
}

/** What the `field` of a rule picks from a match. */
export function fieldsOf(match: RuleTarget, field: unknown): RuleTarget[] {
  const { path, value } = match;
  if (typeof field !== 'string' || !(isObject(value) || Array.isArray(value))) return [match];
  if (field !== '@key')
    return [{ path: [...path, ...field.split('.')], value: field.split('.').reduce<unknown>(getOwn, value) }];
  const keys = Object.keys(value).map((key) => ({ path: [...path, key], value: key }));
  return keys.length > 0 ? keys : [{ path, value: undefined }];
}
