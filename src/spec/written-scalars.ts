import type * as Yaml from 'js-yaml';
import { getOwn, isObject, type JsonObject } from '../base/json.js';

/** An unquoted scalar, such as 2.10 or 007, that would not be written the same again from its value. */
class Written {
  // With a tag of its own, js-yaml asks it for its text when it is a key.
  readonly [Symbol.toStringTag] = 'Written';

  constructor(
    private readonly text: string,
    readonly value: unknown,
  ) {}

  toString(): string {
    return this.text;
  }
}

const VALUE_KEYS = new Set(['enum', 'default', 'const', 'example', 'examples']);

/** Reads such scalars of one document as their text where a spec wants text, and as their value elsewhere. */
export class WrittenScalars {
  readonly tag: Yaml.ScalarTagDefinition;
  private readonly known = new Map<string, Written | undefined>();

  constructor(private readonly yaml: typeof Yaml) {
    this.tag = yaml.defineScalarTag('!written', {
      implicit: true,
      resolve: (text) => this.read(text) ?? yaml.NOT_RESOLVED,
      identify: () => false,
    });
  }

  private read(text: string): Written | undefined {
    if (!/^(?:[-+]?[\d.][\w.+-]*|True|TRUE|False|FALSE)$/.test(text) || String(Number(text)) === text) return undefined;
    if (!this.known.has(text)) {
      const value = text.startsWith('..') ? text : this.yaml.load(text, { schema: this.yaml.CORE_SCHEMA });
      this.known.set(text, typeof value === 'string' ? undefined : new Written(text, value));
    }
    return this.known.get(text);
  }

  /** The document without any of them left. Its aliases must have been checked. */
  settle(document: unknown, isAllText: boolean): unknown {
    if (![...this.known.values()].some(Boolean)) return document;
    const wantsText = getOwn(document, 'arazzo') ? inWorkflow : inSpec(getOwn(document, 'overlay') !== undefined);
    return settled(document, wantsText, [], isAllText);
  }
}

/** Whether the member under a key is text by the rules of its document. `above` has the two keys over its object. */
type WantsText = (node: JsonObject, key: string, above: string[]) => boolean;

function inSpec(isOverlay: boolean): WantsText {
  return (node, key, [parent, grandparent]) => {
    if (!VALUE_KEYS.has(key)) return parent === 'info' && key === 'version';
    const type = node.type ?? getOwn(node.schema, 'type');
    // The type is told elsewhere. `Shape` makes numbers of them again if it is that of a number.
    if (type === undefined && key === 'enum' && (isOverlay || '$ref' in node || 'allOf' in node)) return true;
    return [type].flat().includes('string') || grandparent === 'variables';
  };
}

/** A parameter is sent as text, and no amount starts with a zero. */
const inWorkflow: WantsText = (node, key, above) => {
  const member = node[key];
  if (!(member instanceof Written)) return inSpec(false)(node, key, above);
  if (typeof member.value !== 'number') return false;
  return (key === 'value' && !('target' in node)) || /^0\d/.test(String(member)) || inSpec(false)(node, key, above);
};

function settled(node: unknown, wantsText: WantsText, above: string[], isText: boolean): unknown {
  if (node instanceof Written) return isText ? String(node) : node.value;
  // A copy, since an alias may bring one list under two types.
  if (Array.isArray(node)) return node.map((item) => settled(item, wantsText, [], isText));
  if (!isObject(node)) return node;
  for (const [key, member] of Object.entries(node)) {
    if (typeof member === 'object' && member !== null)
      node[key] = settled(member, wantsText, [key, above[0] ?? ''], isText || wantsText(node, key, above));
  }
  return node;
}
