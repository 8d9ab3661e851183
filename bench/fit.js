// Fits the weights of the ranking to the tuning sets, and writes them to src/catalog/search/weights.ts.
// Each query's right operations should win a softmax over its candidates.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { ROOT, SPECS } from '../test/support/places.js';
import { labelled, TUNED } from '../test/support/search-sets.js';

/** No labelled query has these, or too few do. */
const FIXED = { inKeywords: 4, workflow: 1, deprecated: -1.5, searchesAnything: 3 };
/** What a model types first is what the tool mostly gets. */
const IMPORTANCE = { first: 1, second: 0.4, query: 0.6 };
const [STEPS, RATE, SHRINKAGE] = [150, 0.3, 0.001];

const modules = ['compiled', 'search/lexicon', 'search/query', 'search/rank'].map(
  (name) => `export * from './src/catalog/${name}.ts';`,
);
const outfile = join(ROOT, 'bench/node_modules/.cache/ranking.mjs');
await build({
  stdin: { contents: modules.join('\n'), resolveDir: ROOT },
  outfile,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  define: { BUILD_ID: '""' },
});
const { compile, Lexicon, parseQuery, scoreAll } = await import(outfile);

const examples = [];
let names = [];
for (const api of TUNED) {
  const index = (
    await compile({ name: api, location: new URL(`file://${SPECS[api]}`) }, { overlays: [], allowRef: [], warn() {} })
  ).index();
  const lexicon = new Lexicon([index]);
  for (const {
    query,
    wordings: [first, second],
    gold,
  } of labelled(api)) {
    for (const [kind, text] of Object.entries({ first, second, query }).filter(([, given]) => given)) {
      const candidates = scoreAll(parseQuery(text, lexicon), index, lexicon, () => true);
      const right = candidates.map(({ profile: { entry } }) => gold.includes(`${entry.method} ${entry.path}`));
      if (!right.includes(true)) continue;
      names = Object.keys(candidates[0].signals);
      examples.push({
        importance: IMPORTANCE[kind],
        right,
        rows: candidates.map(({ signals }) => Float64Array.from(Object.values(signals))),
      });
    }
  }
}

function dot(row, weights) {
  let sum = 0;
  for (let signal = 0; signal < row.length; signal++) sum += row[signal] * weights[signal];
  return sum;
}

function gradientAt(weights) {
  const gradient = weights.map((weight) => -2 * SHRINKAGE * weight);
  for (const { importance, right, rows } of examples) {
    const odds = rows.map((row) => Math.exp(dot(row, weights)));
    const all = odds.reduce((sum, value) => sum + value, 0);
    const good = odds.reduce((sum, value, at) => sum + (right[at] ? value : 0), 0);
    for (const [at, row] of rows.entries()) {
      const pull = (importance / examples.length) * odds[at] * ((right[at] ? 1 / good : 0) - 1 / all);
      for (let signal = 0; signal < row.length; signal++) gradient[signal] += pull * row[signal];
    }
  }
  return gradient;
}

const weights = names.map((name) => FIXED[name] ?? 0);
const [momentum, scale] = [names.map(() => 0), names.map(() => 0)];
for (let step = 1; step <= STEPS; step++) {
  for (const [at, slope] of gradientAt(weights).entries()) {
    momentum[at] = 0.9 * momentum[at] + 0.1 * slope;
    scale[at] = 0.99 * scale[at] + 0.01 * slope ** 2;
    if (!(names[at] in FIXED))
      weights[at] += (RATE * (1 - step / STEPS) * momentum[at]) / (Math.sqrt(scale[at]) + 1e-9);
  }
}

const lines = names.map((name, at) => `  ${name}: ${Number(weights[at].toFixed(2))},`);
const heading = "import type { Signals } from './signals.js';\n\n/** Written by bench/fit.js. */";
writeFileSync(
  join(ROOT, 'src/catalog/search/weights.ts'),
  `${heading}\nexport const WEIGHTS: Signals = {\n${lines.join('\n')}\n};\n`,
);
console.log(`Fitted ${names.length} weights to ${examples.length} queries.`);
