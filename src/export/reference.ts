import { groupBy } from '../base/collections.js';
import type { Api } from '../call/api.js';
import { formatRoute } from '../catalog/entries.js';
import type { Engine } from '../engine/engine.js';
import { indentSchema } from '../schema/print-text.js';

/** One operation of a reference, in plain text that each format escapes for itself. */
export interface Article {
  id: string;
  route: string;
  summary: string;
  description: string;
  /** Such as "write" and "deprecated". */
  marks: string[];
  parts: [title: string, code: string][];
}

function whole(engine: Engine, operation: string, path: string): string[] {
  const pages: string[] = [];
  for (let cursor: string | undefined = '0'; cursor !== undefined; ) {
    const page = engine.describe({ operation, path, cursor });
    pages.push('schema' in page ? String(page.schema) : '');
    cursor = 'next' in page ? page.next : undefined;
  }
  return pages;
}

/** The operations by group, each in its first group only. */
export function articlesOf(engine: Engine, { catalog }: Api): [group: string, Article[]][] {
  const groupOf = new Map(
    catalog
      .getGroups()
      .toReversed()
      .flatMap(({ name, entries }) => entries.map((entry) => [entry, name] as const)),
  );
  const grouped = [...groupBy(catalog.entries, (entry) => groupOf.get(entry) ?? '')].sort(([a], [b]) =>
    a.localeCompare(b),
  );
  return grouped.map(([group, entries]) => [
    group,
    entries.map((entry): Article => {
      const id = catalog.qualify(entry.id);
      const overview = engine.describe({ operation: id });
      const inputs = Object.entries({ params: 'Parameters', body: 'Body' }).filter(([path]) => path in overview);
      const parts = inputs.map(([path, title]): [string, string] => [
        title,
        indentSchema(whole(engine, id, path).join('\n')),
      ]);
      if ('returns' in overview) parts.push(['Returns', String(overview.returns)]);
      if ('example' in overview) parts.push(['Smallest call', JSON.stringify(overview.example)]);
      const marks = [entry.mutating ? 'write' : '', entry.deprecated ? 'deprecated' : ''].filter(Boolean);
      return {
        id,
        route: formatRoute(entry),
        summary: entry.summary,
        description: whole(engine, id, 'description').join(''),
        marks,
        parts,
      };
    }),
  ]);
}
