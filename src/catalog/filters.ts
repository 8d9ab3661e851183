import { unique } from '../base/collections.js';
import { getErrorMessage, ScoutError } from '../base/errors.js';
import { asStrings } from '../base/json.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import type { Spec } from '../spec/spec.js';
import { type CatalogEntry, formatRoute, getOperationObjects, getPathItem } from './entries.js';
import { lineage, tagParents, topGroups } from './groups.js';

/** An operation is offered if it matches one value of each including filter that is given, and no excluding one. */
export interface Filters {
  /** Tags, or the groups that are listed in their place. */
  tags?: string[];
  methods?: string[];
  /** Globs: `*` is within a segment, and `**` spans segments. */
  paths?: string[];
  /** Ids or routes, in which `*` is anything. */
  operations?: string[];
  /** Regular expressions, tried on the summary and description without regard to case. */
  descriptions?: string[];
  excludeTags?: string[];
  excludeMethods?: string[];
  excludePaths?: string[];
  excludeOperations?: string[];
  excludeDescriptions?: string[];
}

type Kind = 'tag' | 'method' | 'path' | 'operation' | 'description';

const KEYS: Record<Kind, [include: keyof Filters, exclude: keyof Filters]> = {
  tag: ['tags', 'excludeTags'],
  method: ['methods', 'excludeMethods'],
  path: ['paths', 'excludePaths'],
  operation: ['operations', 'excludeOperations'],
  description: ['descriptions', 'excludeDescriptions'],
};

function globPattern(glob: string, star: string): RegExp {
  const special: Record<string, string> = { '/**': '(?:/.*)?', '**': '.*', '*': star };
  return new RegExp(
    `^${glob.replace(/\/\*\*(?=\/|$)|\*\*?|[^\w/]/g, (part) => special[part] ?? `[${part.replace(/[\\\]^]/, '\\$&')}]`)}$`,
    's',
  );
}

/** Finds the operations that a filter's value names, and refuses a value that names none. */
export class OperationMatcher {
  constructor(
    private readonly spec: Spec,
    private readonly entries: readonly CatalogEntry[],
    /** Only an exclusion can name one. Otherwise a workflow goes with its steps. */
    private readonly workflows: readonly CatalogEntry[] = [],
  ) {}

  matching(kind: Kind, value: string, flag = `--${kind}`, excludes = false): CatalogEntry[] {
    const test = this.testOf(kind, value, flag);
    const found = excludes
      ? [...this.entries, ...this.workflows].filter(
          (entry) => test(entry) || (entry.sharedId && test({ ...entry, id: entry.sharedId })),
        )
      : this.entries.filter(test);
    if (found.length > 0) return found;
    if (this.workflows.some(test)) {
      const hint = 'A workflow is offered when all of its steps are: include their operations.';
      throw new ScoutError('invalid_settings', `${flag} ${truncate(value, 200)} matches only workflows.`, hint);
    }
    const hint =
      kind === 'description'
        ? 'Try a shorter expression.'
        : suggest(value.replaceAll('*', ''), this.choices(kind), `${kind}s`);
    throw new ScoutError(
      'invalid_settings',
      `${flag} ${truncate(value, 200)} matches no operation.`,
      kind === 'path' ? `${hint} ** stands for any number of segments.` : hint,
    );
  }

  private testOf(kind: Kind, value: string, flag: string): (entry: CatalogEntry) => boolean {
    const lower = value.toLowerCase();
    if (kind === 'method') return (entry) => entry.method.toLowerCase() === lower;
    if (kind === 'tag') {
      const parents = tagParents(this.spec);
      const group = new Set(topGroups(this.entries, parents).find(({ name }) => name.toLowerCase() === lower)?.entries);
      return (entry) =>
        group.has(entry) ||
        entry.tags.flatMap((tag) => lineage(tag, parents)).some((tag) => tag.toLowerCase() === lower);
    }
    if (kind === 'description') {
      const pattern = regularExpression(value, flag);
      return (entry) => this.proseOf(entry).some((text) => pattern.test(text));
    }
    const pattern = globPattern(value, kind === 'path' ? '[^/]*' : '.*');
    if (kind === 'path') return (entry) => pattern.test(entry.path);
    return (entry) => pattern.test(entry.id) || (/^[A-Z*]+ \//.test(value) && pattern.test(formatRoute(entry)));
  }

  /** With what `x-mcp-description` replaces, which may be where the spec says "internal". */
  private proseOf({ path, method, summary, about }: CatalogEntry): string[] {
    const item = getPathItem(this.spec, path);
    const node = getOperationObjects(this.spec, item).get(method) ?? {};
    return asStrings([summary, about, node['x-mcp-description'], node.summary, node.description ?? item.description]);
  }

  private choices(kind: Kind): string[] {
    const offered = this.entries.filter((entry) => !entry.hidden);
    if (kind === 'tag')
      return unique([
        ...topGroups(offered, tagParents(this.spec)).map(({ name }) => name),
        ...offered.flatMap(({ tags }) => tags),
      ]);
    if (kind !== 'path') return unique(offered.map((entry) => (kind === 'method' ? entry.method : entry.id)));
    return unique([
      ...offered.map(({ path }) => path.replace(/^((?:\/v\d\w*)?\/[^/]*).*/, '$1/**')),
      ...offered.map(({ path }) => path),
    ]);
  }

  /** The operations that the filters leave out. */
  filteredOut(filters: Filters): Set<CatalogEntry> {
    const out = new Set<CatalogEntry>();
    for (const [kind, [include, exclude]] of Object.entries(KEYS) as [Kind, (typeof KEYS)[Kind]][]) {
      if (filters[include]?.length === 0)
        throw new ScoutError(
          'invalid_settings',
          `The list of ${include} is empty, so it matches no operation.`,
          'Fill it, or leave it out to offer all.',
        );
      const included = new Set(filters[include]?.flatMap((value) => this.matching(kind, value)));
      for (const entry of included.size > 0 ? this.entries : []) if (!included.has(entry)) out.add(entry);
      for (const entry of filters[exclude]?.flatMap((value) => this.matching(kind, value, `--exclude-${kind}`, true)) ??
        [])
        out.add(entry);
    }
    if (out.size === 0 || this.entries.some((entry) => !out.has(entry))) return out;
    throw new ScoutError(
      'invalid_settings',
      'Together, the filters leave no operation.',
      'An operation must match every kind of filter that is given. Remove one, or widen it.',
    );
  }
}

function regularExpression(source: string, flag: string): RegExp {
  try {
    return new RegExp(source, 'i');
  } catch (error) {
    throw new ScoutError(
      'invalid_settings',
      `${flag}: ${getErrorMessage(error)}.`,
      'Give a JavaScript regular expression, without slashes around it.',
    );
  }
}
