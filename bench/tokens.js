import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { createScout } from '../dist/index.js';
import { CLI, SPECS } from '../test/support/places.js';
import { labelled } from '../test/support/search-sets.js';
import { everyId } from '../test/support/walk.js';
import { createFolder, startStdio } from './support/process.js';
import { getMedian, getPercentile, printTable } from './support/report.js';

/** Measures how many tokens a model reads for the tool list, a search and a schema. */
export async function measureTokens() {
  const rows = [
    await measureApi('GitHub', 'github'),
    await measureApi('Stripe', 'stripe'),
    await measureApi('Graph', 'graph'),
  ];
  const headings = ['', 'Operations', 'tools/list', 'Median search', 'Median schema', '95th percentile schema'];
  printTable('Tokens (o200k)', headings, rows);
}

async function measureApi(title, api) {
  const server = await startStdio([CLI, SPECS[api]], { OPENAPI_SCOUT_CACHE_DIR: createFolder() });
  const { result: toolList } = JSON.parse(await server.request('tools/list'));
  await server.kill();

  const scout = await createScout({ spec: SPECS[api], cacheDir: false });
  const schemaTokens = everyId(scout).map((operation) => countJsonTokens(scout.describe({ operation })));
  const searchTokens = labelled(api).map(({ wordings }) => countJsonTokens(scout.search({ query: wordings[0] })));

  return [
    title,
    schemaTokens.length,
    countJsonTokens(toolList),
    getMedian(searchTokens),
    getMedian(schemaTokens),
    getPercentile(schemaTokens, 0.95),
  ];
}

function countJsonTokens(value) {
  return countTokens(JSON.stringify(value));
}
