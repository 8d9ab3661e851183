import type * as Yaml from 'js-yaml';
import { isObject } from '../base/json.js';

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
  readonly type: Yaml.Type;
  private readonly known = new Map<string, Written | undefined>();

  constructor(private readonly yaml: typeof Yaml) {
    this.type = new yaml.Type('!written', {
      kind: 'scalar',
      resolve: (text) => typeof text === 'string' && this.read(text) !== undefined,
      construct: (text) => this.read(text),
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
    return [...this.known.values()].some(Boolean) ? settled(document, [], isAllText) : document;
  }
}

function settled(node: unknown, [parent, grandparent]: string[], isText: boolean): unknown {
  if (node instanceof Written) return isText ? String(node) : node.value;
  if (Array.isArray(node)) {
    for (const [at, item] of node.entries()) node[at] = settled(item, [], isText);
  } else if (isObject(node)) {
    const holdsText = [node.type].flat().includes('string') || grandparent === 'variables';
    for (const [key, member] of Object.entries(node)) {
      if (typeof member !== 'object' || member === null) continue;
      const wantsText = VALUE_KEYS.has(key) ? holdsText : parent === 'info' && key === 'version';
      node[key] = settled(member, [key, parent ?? ''], isText || wantsText);
    }
  }
  return node;
}
