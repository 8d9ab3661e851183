import type * as Yaml from 'js-yaml';
import { getOwn, isObject, type JsonObject } from '../base/json.js';

// YAML reads an unquoted 2.10 as the number 2.1, and 007 as 7. That is wrong for a version or for a string's enum.
// Such scalars keep both their text and their value during parsing. Their place in the document then decides.

/** What the YAML 1.2 core schema (section 10.3.2) may read as a number, or as a boolean that is not in lower case. */
const NUMBER_OR_CAPITALIZED_BOOLEAN = /^(?:[-+]?[\d.][\w.+-]*|True|TRUE|False|FALSE)$/;
const LEADING_ZERO = /^0\d/;

/** The keywords that hold values of the type that their schema declares. */
const VALUE_KEYWORDS = new Set(['enum', 'default', 'const', 'example', 'examples']);

/** An unquoted scalar whose value does not print as the text that was typed. */
class AmbiguousScalar {
  // js-yaml calls `toString` on an object that is used as a key only if the object has a tag of its own.
  readonly [Symbol.toStringTag] = 'AmbiguousScalar';

  constructor(
    readonly text: string,
    readonly value: unknown,
  ) {}

  toString(): string {
    return this.text;
  }
}

/** The keys that lead to an object. An array on the way starts them again. */
interface AncestorKeys {
  parent?: string;
  grandparent?: string;
}

/** Whether the rules of a kind of document say that `node[key]` holds text. */
type TextRule = (node: JsonObject, key: string, ancestors: AncestorKeys) => boolean;

/** Finds the ambiguous scalars of one document while it is parsed, and resolves them afterwards. */
export class AmbiguousScalarReader {
  private readonly cache = new Map<string, AmbiguousScalar | undefined>();
  private hasFoundAny = false;

  constructor(private readonly yaml: typeof Yaml) {}

  /** Returns undefined if the scalar is not ambiguous. */
  read(text: string): AmbiguousScalar | undefined {
    if (!NUMBER_OR_CAPITALIZED_BOOLEAN.test(text)) return undefined;
    const printsAsTyped = String(Number(text)) === text;
    if (printsAsTyped) return undefined;

    if (!this.cache.has(text)) this.cache.set(text, this.parse(text));
    return this.cache.get(text);
  }

  /** Replaces each ambiguous scalar with its text or its value. Check the limits on aliases first. */
  resolveAll(document: unknown, alwaysAsText: boolean): unknown {
    if (!this.hasFoundAny) return document;
    return resolveScalars(document, getTextRule(document), {}, alwaysAsText);
  }

  private parse(text: string): AmbiguousScalar | undefined {
    // No number starts like this, and `...` alone would be read as the end of a document.
    if (text.startsWith('..')) return undefined;

    const value = this.yaml.load(text, { schema: this.yaml.CORE_SCHEMA });
    if (typeof value === 'string') return undefined;

    this.hasFoundAny = true;
    return new AmbiguousScalar(text, value);
  }
}

function resolveScalars(node: unknown, holdsText: TextRule, ancestors: AncestorKeys, asText: boolean): unknown {
  if (node instanceof AmbiguousScalar) return asText ? node.text : node.value;
  // Arrays are copied, because an alias may use one list in two schemas of different types.
  if (Array.isArray(node)) return node.map((item) => resolveScalars(item, holdsText, {}, asText));
  if (!isObject(node)) return node;

  for (const [key, member] of Object.entries(node)) {
    if (typeof member !== 'object' || member === null) continue;
    const memberAsText = asText || holdsText(node, key, ancestors);
    node[key] = resolveScalars(member, holdsText, { parent: key, grandparent: ancestors.parent }, memberAsText);
  }
  return node;
}

function getTextRule(document: unknown): TextRule {
  if (getOwn(document, 'arazzo')) return holdsTextInWorkflow;
  if (getOwn(document, 'overlay') !== undefined) return holdsTextInOverlay;
  return holdsTextInSpec;
}

function holdsTextInSpec(node: JsonObject, key: string, ancestors: AncestorKeys): boolean {
  if (!VALUE_KEYWORDS.has(key)) return ancestors.parent === 'info' && key === 'version';

  const type = getDeclaredType(node);
  // The type is in another schema. If that type is numeric, `Shape` turns the values back into numbers.
  const inheritsType = type === undefined && ('$ref' in node || 'allOf' in node);
  if (key === 'enum' && inheritsType) return true;

  const isServerVariable = ancestors.grandparent === 'variables';
  const allowsString = Array.isArray(type) ? type.includes('string') : type === 'string';
  return allowsString || isServerVariable;
}

function holdsTextInOverlay(node: JsonObject, key: string, ancestors: AncestorKeys): boolean {
  // The type is in the schema that the overlay updates.
  if (key === 'enum' && getDeclaredType(node) === undefined) return true;
  return holdsTextInSpec(node, key, ancestors);
}

function holdsTextInWorkflow(node: JsonObject, key: string, ancestors: AncestorKeys): boolean {
  const member = node[key];
  if (!(member instanceof AmbiguousScalar)) return holdsTextInSpec(node, key, ancestors);
  if (typeof member.value !== 'number') return false;

  // A parameter is sent as text. In Arazzo, a `value` with a `target` is a payload replacement instead.
  const isParameterValue = key === 'value' && !('target' in node);
  // A number with a leading zero is a code, not an amount.
  const isCode = LEADING_ZERO.test(member.text);
  return isParameterValue || isCode || holdsTextInSpec(node, key, ancestors);
}

/** The type of a schema, or of the schema of a parameter. */
function getDeclaredType(node: JsonObject): unknown {
  return node.type ?? getOwn(node.schema, 'type');
}
