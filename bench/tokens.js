import { createRequire } from 'node:module';
import { createScout } from '../dist/index.js';
import { CLI, installed, SPECS } from '../test/support/places.js';
import { labelled } from '../test/support/search-sets.js';
import { everyId } from '../test/support/walk.js';
import { newFolder, startStdio } from './support/process.js';
import { median, percentile, table } from './support/report.js';

const { countTokens } = createRequire(installed('.'))('gpt-tokenizer/encoding/o200k_base');
const tokensOf = (value) => countTokens(JSON.stringify(value));

export default async function tokens() {
  const rows = [];
  for (const [title, name] of [
    ['GitHub', 'github'],
    ['Stripe', 'stripe'],
    ['Graph', 'graph'],
  ]) {
    const server = await startStdio([CLI, SPECS[name]], { OPENAPI_SCOUT_CACHE_DIR: newFolder() });
    const { result } = JSON.parse(await server.request('tools/list'));
    await server.stop();
    const scout = await createScout({ spec: SPECS[name], cacheDir: false });
    const schemas = everyId(scout).map((operation) => tokensOf(scout.describe({ operation })));
    const searches = labelled(name).map(({ wordings }) => tokensOf(scout.search({ query: wordings[0] })));
    rows.push([title, schemas.length, tokensOf(result), median(searches), median(schemas), percentile(schemas, 0.95)]);
  }
  table('Tokens (o200k)', [
    ['', 'Operations', 'tools/list', 'Median search', 'Median schema', '95th percentile schema'],
    ...rows,
  ]);
}
