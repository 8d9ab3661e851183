import { asObject, asScalarText, getAtPath, isObject, type JsonObject } from '../base/json.js';
import { isWebUrl, tryDecodeUri } from '../base/paths.js';

/** Stands where a reference leads nowhere, and holds the reason. */
export const BROKEN = 'x-scout-broken';

export const MCP_EXTENSIONS = [
  'x-mcp-hidden',
  'x-mcp-confirm',
  'x-mcp-description',
  'x-mcp-keywords',
  'x-mcp-tool-name',
];

/** Those that a path item may have for all of its operations. */
export const PATH_EXTENSIONS = ['x-mcp-hidden', 'x-mcp-confirm'];

/** One OpenAPI 3 document whose references are all local. They are followed on demand, never expanded. */
export class Spec {
  /** Where it was downloaded from, as the base of relative server URLs. */
  readonly url?: string;

  constructor(
    readonly root: JsonObject,
    home?: URL,
  ) {
    this.url = home && isWebUrl(home.href) ? `${home.origin}${home.pathname}` : undefined;
  }

  get title(): string {
    return asScalarText(asObject(this.root.info).title) ?? 'API';
  }

  /** The target of one reference, which may be a reference itself. */
  lookup(ref: string): unknown {
    const segments = ref.startsWith('#/') ? ref.slice(2).split('/') : undefined;
    const find = (keys: string[]) => getAtPath(this.root, keys.map(unescapePointer));
    const target = segments && (find(segments.map(tryDecodeUri)) ?? find(segments));
    return target ?? { [BROKEN]: `the reference ${ref} leads nowhere` };
  }

  /** Follows a Reference Object to its end. What stands beside a `$ref` wins over the target. */
  resolve(node: unknown): JsonObject {
    let current = asObject(node);
    if (current.$ref === undefined) return current;
    const seen = new Set<string>();
    while (typeof current.$ref === 'string') {
      const { $ref, ...beside } = current;
      if (seen.has($ref)) return { [BROKEN]: `the reference ${$ref} leads back to itself` };
      seen.add($ref);
      const target = this.lookup($ref);
      if (!isObject(target)) return { [BROKEN]: `the reference ${$ref} does not lead to an object` };
      current = Object.keys(beside).length > 0 ? { ...target, ...beside } : target;
    }
    return current;
  }
}

/** The keys that a local reference leads along. */
export function keysOf(ref: string): string[] {
  return ref.split('/').slice(1).map(tryDecodeUri).map(unescapePointer);
}

function unescapePointer(segment: string): string {
  return segment.replaceAll('~1', '/').replaceAll('~0', '~');
}
