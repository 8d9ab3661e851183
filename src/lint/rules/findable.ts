import { groupBy } from '../../base/collections.js';
import { formatCount, truncate } from '../../base/text.js';
import { formatRoute } from '../../catalog/entries.js';
import { MAX_QUOTED_MATCHES, search } from '../../search/search.js';
import type { AgentRule } from './rule.js';

export const notFound: AgentRule = {
  name: 'agent-not-found-by-search',
  severity: 'warn',
  description: 'An operation has no summary or description, or a search for its own summary does not find it.',
  *find({ catalog, operations }) {
    for (const [query, sharing] of groupBy(operations, ({ summary }) => summary.toLowerCase())) {
      // Search always shows the few operations whose summary a query quotes.
      if (query !== '' && sharing.length <= MAX_QUOTED_MATCHES) continue;
      const found = new Set(query === '' ? [] : search([catalog], { query }).results.map(({ id }) => id));
      const message =
        query === ''
          ? 'An agent can find this only by the words of its route. Give it a summary with a verb and a resource.'
          : `An agent that searches for "${truncate(sharing[0]?.summary ?? '', 60)}" does not find this, since ${formatCount(sharing.length, 'operation')} have that summary. Say in it what this one acts on.`;
      for (const operation of sharing)
        if (!found.has(operation.id) && !operation.deprecated) yield { operations: [operation], message };
    }
  },
};

export const indistinguishable: AgentRule = {
  name: 'agent-indistinguishable',
  severity: 'warn',
  description: 'Operations of one method have the same summary and description, and the same parents in their routes.',
  *find({ operations }) {
    const wordsOfRoute = (path: string) =>
      path
        .toLowerCase()
        .replace(/\{[^{}]*\}/g, '{}')
        .replace(/\/(?:v\d\w*|api)(?=\/)|\/$/g, '');
    const current = operations
      .filter(({ deprecated, summary }) => !deprecated && summary !== '')
      // So that the same one is blamed wherever they stand.
      .sort((a, b) => a.path.length - b.path.length || (a.path < b.path ? -1 : 1));
    for (const alike of groupBy(current, ({ method, summary, description }) =>
      `${method} ${summary}\n${description.trim()}`.toLowerCase(),
    ).values()) {
      // Where a route goes through another parent, such as /orgs/{org}/hooks and /repos/{repo}/hooks, that tells them apart.
      const parentsOf = (path: string) =>
        wordsOfRoute(path)
          .match(/[^/]*\/\{\}(?=\/)|^\/me\b/g)
          ?.join() ?? '';
      for (const [first, ...others] of groupBy(alike, ({ path }) => parentsOf(path)).values()) {
        for (const operation of first ? others : []) {
          yield {
            operations: [operation, ...(first ? [first] : [])],
            message: `An agent cannot tell this from ${first && formatRoute(first)}, which has the same summary and description. Say when to use which, or mark one deprecated.`,
          };
        }
      }
    }
  },
};
