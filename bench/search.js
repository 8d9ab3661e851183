import { readFileSync } from 'node:fs';
import MiniSearch from 'minisearch';
import { createScout } from '../dist/index.js';
import { SPECS } from '../test/support/places.js';
import { HELD_OUT, labelled, ranksOf, readSet, shareWithin, TUNED } from '../test/support/search-sets.js';
import { percent, table } from './support/report.js';

function defaultMiniSearch(spec) {
  const index = new MiniSearch({ idField: 'route', fields: ['id', 'path', 'summary', 'description', 'tags'] });
  for (const [path, item] of Object.entries(JSON.parse(readFileSync(spec, 'utf8')).paths)) {
    for (const [method, { responses, operationId: id, summary, description, tags }] of Object.entries(item)) {
      if (responses)
        index.add({ route: `${method.toUpperCase()} ${path}`, id, path, summary, description, tags: tags?.join(' ') });
    }
  }
  return (query) =>
    index
      .search(query)
      .slice(0, 5)
      .map(({ id }) => id);
}

async function enginesFor(spec) {
  const scout = await createScout({ spec, cacheDir: false });
  return [defaultMiniSearch(spec), (query) => scout.search({ query }).results.map(({ route }) => route)];
}

const cell = (ranks) => `${percent(shareWithin(ranks, 1))} / ${percent(shareWithin(ranks, 5))}`;

export default async function search({ graphExplorer }) {
  const rows = [];
  for (const [title, apis] of [
    ['APIs kept aside', HELD_OUT],
    ['APIs tuned on', TUNED],
  ]) {
    const sets = [];
    for (const api of apis) sets.push({ rows: labelled(api), engines: await enginesFor(SPECS[api]) });
    for (const [kind, textOf] of [
      ["a model's first wording", (row) => row.wordings[0]],
      ["the user's own words", (row) => row.query],
    ]) {
      const ranks = [0, 1].map((engine) =>
        sets.flatMap((set) => ranksOf(set.rows, (row) => set.engines[engine](textOf(row)))),
      );
      rows.push([`${title}: ${kind}`, ranks[0].length, ...ranks.map(cell)]);
    }
  }
  if (graphExplorer) {
    const set = readSet(graphExplorer);
    rows.push([
      'Graph Explorer titles',
      set.length,
      ...(await enginesFor(SPECS.graph)).map((engine) => cell(ranksOf(set, (row) => engine(row.query)))),
    ]);
  }
  table('Search: right at rank 1 / in the top 5', [
    ['Queries', 'Count', 'Default MiniSearch', 'openapi-scout'],
    ...rows,
  ]);
}
