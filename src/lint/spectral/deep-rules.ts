import { asObject, getOwn, isObject, type JsonObject } from '../../base/json.js';
import { examplesOf } from './examples.js';
import { isDistinct, isSurelyValid } from './surely-valid.js';

// The rules of spectral:oas that search the whole resolved document, where a schema that is used a thousand times
// stands a thousand times. Here each shared part is looked at once, and only what may be wrong is followed up.

export interface DeepRule {
  /** The places in a node that the rule may object to: none, the node itself as `[]`, or members of it. */
  suspects(node: JsonObject): string[][];
  /** The rest of the rule's own JSONPath, which is about where the place is. */
  isGiven(path: string[]): boolean;
}

const ITSELF = [[]];
const NONE: string[][] = [];
const anywhere = () => true;
const isUnder = (path: string[], ...keys: string[]) => path.slice(0, -1).some((key) => keys.includes(key));

function markdown(pattern: RegExp): DeepRule {
  const isSuspect = (text: unknown) => typeof text === 'string' && pattern.test(text);
  return {
    suspects: (node) =>
      isSuspect(node.description) || isSuspect(node.title)
        ? ['description', 'title'].filter((key) => isSuspect(node[key])).map((key) => [key])
        : NONE,
    isGiven: anywhere,
  };
}

function mediaExample(oasVersion: number, ...under: string[]): DeepRule {
  const isMedia = (node: JsonObject) =>
    node.schema && (node.examples || (oasVersion === 3 && node.example !== undefined));
  return {
    suspects: (node) =>
      isMedia(node) && !isSurelyValid(examplesOf(node, { type: 'media', oasVersion }), node.schema, oasVersion)
        ? ITSELF
        : NONE,
    isGiven: (path) => isUnder(path, ...under),
  };
}

function schemaExample(oasVersion: number, isInPlace: (path: string[]) => boolean): DeepRule {
  const hasExample = (node: JsonObject) =>
    node.example !== undefined || node.default !== undefined || (oasVersion === 2 && node['x-example'] !== undefined);
  const isSchema = (node: JsonObject) =>
    node.enum || node.type || node.format || node.$ref || node.properties || node.items;
  return {
    suspects: (node) =>
      hasExample(node) &&
      isSchema(node) &&
      !isSurelyValid(examplesOf(node, { type: 'schema', oasVersion }), node, oasVersion)
        ? ITSELF
        : NONE,
    isGiven: (path) => path.at(-1) !== 'properties' && isInPlace(path),
  };
}

function isExamplePlace(path: string[]): boolean {
  const holder = path.at(-4) ?? '';
  if (path[0] !== 'components')
    return path[0] === 'paths' && path.length >= 7 && ['content', 'parameters', 'headers'].includes(holder);
  return path.length === 3 || (path.length === 5 && ['parameters', 'headers'].includes(holder));
}

const hasOneValue = (example: unknown) => isObject(example) && 'value' in example !== 'externalValue' in example;

const RULES = {
  'duplicated-entry-in-enum': {
    suspects: (node) => (Array.isArray(node.enum) && !isDistinct(node.enum) ? [['enum']] : NONE),
    isGiven: (path) => path.length > 1 && path.at(-2) !== 'properties',
  },
  'no-eval-in-markdown': markdown(/eval\(/),
  'no-script-tags-in-markdown': markdown(/<script/),
  'typed-enum': {
    suspects: ({ type, enum: values }) =>
      Array.isArray(values) && type && !(type === 'string' && values.every((value) => typeof value === type))
        ? ITSELF
        : NONE,
    isGiven: (path) => path.length > 0,
  },
  'oas3-examples-value-or-externalValue': {
    suspects: ({ examples }) =>
      typeof examples === 'object' && examples
        ? Object.keys(examples)
            .filter((key) => !hasOneValue(getOwn(examples, key)))
            .map((key) => ['examples', key])
        : NONE,
    isGiven: isExamplePlace,
  },
  'oas3-valid-media-example': mediaExample(3, 'content', 'headers', 'parameters'),
  'oas3-valid-schema-example': schemaExample(
    3,
    (path) =>
      (path[0] === 'components' && path[1] === 'schemas' && path.length > 2) ||
      isUnder(path, 'content', 'headers', 'parameters'),
  ),
  'oas2-valid-media-example': mediaExample(2, 'responses'),
  'oas2-valid-schema-example': schemaExample(2, (path) => isUnder(path, 'definitions', 'parameters', 'responses')),
} satisfies Record<string, DeepRule>;

export const DEEP_RULES = new Map<string, DeepRule>(Object.entries(RULES));

/** For each document, and each part of it that holds a suspect, one bit for each rule that has one there. */
const surveys = new WeakMap<object, Map<unknown, number>>();

function survey(root: object): Map<unknown, number> {
  const skipped = 'swagger' in root ? 'oas3' : 'oas2';
  const rules = [...DEEP_RULES]
    .map(([name, rule], index) => ({ name, rule, bit: 1 << index }))
    .filter(({ name }) => !name.startsWith(skipped) || ('swagger' in root && 'openapi' in root));
  const bitsByNode = new Map<unknown, number>();
  const bitsOf = (node: object): number => {
    let bits = bitsByNode.get(node);
    if (bits !== undefined) return bits;
    bits = 0;
    if (isObject(node)) for (const { rule, bit } of rules) if (rule.suspects(node).length > 0) bits |= bit;
    for (const member of Object.values(node)) if (typeof member === 'object' && member !== null) bits |= bitsOf(member);
    bitsByNode.set(node, bits);
    return bits;
  };
  bitsOf(root);
  return new Map([...bitsByNode].filter(([, bits]) => bits !== 0));
}

/** Visits every place of a document that a rule is given and may object to. */
export function eachSuspect(root: object, rule: DeepRule, visit: (path: string[]) => void): void {
  const bitsByNode = surveys.get(root) ?? survey(root);
  surveys.set(root, bitsByNode);
  const bit = 1 << [...DEEP_RULES.values()].indexOf(rule);
  const suspects = new Map<unknown, string[][]>();
  const walk = (node: unknown, path: string[]) => {
    if (!suspects.has(node)) suspects.set(node, rule.suspects(asObject(node)));
    for (const place of suspects.get(node) ?? []) if (rule.isGiven([...path, ...place])) visit([...path, ...place]);
    for (const [key, member] of Object.entries(Object(node)))
      if ((bitsByNode.get(member) ?? 0) & bit) walk(member, [...path, key]);
  };
  walk(root, []);
}
