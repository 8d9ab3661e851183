// Fits the weights of the search ranking to the labelled queries in fixtures/search, and writes src/search/weights.ts.
//
// A softmax turns the scores of a query's candidates into probabilities. Gradient ascent then maximizes the logarithm
// of the probability that goes to the correct operations.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { ROOT, SPECS } from '../test/support/places.js';
import { labelled, TUNED } from '../test/support/search-sets.js';

const WEIGHTS_FILE = 'src/search/weights.ts';

/** These weights are not fitted, because too few labelled queries have these features. */
const FIXED_WEIGHTS = { queryInKeywords: 4, workflow: 1, deprecated: -1.5, globalSearch: 3 };

/** How much each wording of a query counts. A model's first wording is what the search tool usually receives. */
const FIRST_WORDING_IMPORTANCE = 1;
const SECOND_WORDING_IMPORTANCE = 0.4;
const USER_WORDING_IMPORTANCE = 0.6;

const STEPS = 150;
const LEARNING_RATE = 0.3;
const L2_PENALTY = 0.001;
/** How much of the newest gradient goes into the moving averages of the gradient and of its square. */
const MEAN_UPDATE_RATE = 0.1;
const MEAN_SQUARE_UPDATE_RATE = 0.01;
/** Prevents a division by zero. */
const EPSILON = 1e-9;

async function main() {
  const { featureNames, examples } = await collectExamples(await importSearchCode());
  const weights = fitWeights(featureNames, examples);

  writeFileSync(join(ROOT, WEIGHTS_FILE), formatWeightsFile(featureNames, weights));
  console.log(`Fitted ${featureNames.length} weights to ${examples.length} queries.`);
}

/** The package does not export these functions, so they are bundled from the source. */
async function importSearchCode() {
  const contents = `
    export { compileSpec } from './src/engine/compile-spec.ts';
    export { Lexicon } from './src/search/lexicon.ts';
    export { parseQuery } from './src/search/parse-query.ts';
    export { scoreCandidates } from './src/search/score.ts';`;
  const outfile = join(ROOT, 'bench/node_modules/.cache/ranking.mjs');

  await build({
    stdin: { contents, resolveDir: ROOT },
    outfile,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    define: { BUILD_ID: '""' },
  });
  return import(pathToFileURL(outfile).href);
}

/** An example is one wording of a query. It has the feature values of each candidate, and which ones are correct. */
async function collectExamples(searchCode) {
  const { Lexicon, parseQuery, scoreCandidates } = searchCode;
  const examples = [];
  let featureNames = [];

  for (const api of TUNED) {
    const source = { name: api, location: pathToFileURL(SPECS[api]) };
    const compiled = await searchCode.compileSpec(source, { overlays: [], allowRef: [], warn() {} });
    const index = compiled.index();
    const lexicon = new Lexicon([index]);

    for (const { text, importance, correctRoutes } of labelled(api).flatMap(listWordings)) {
      const candidates = scoreCandidates(parseQuery(text, lexicon), index, lexicon, () => true);
      const routes = candidates.map(({ operation: { entry } }) => `${entry.method} ${entry.path}`);
      const isCorrect = routes.map((route) => correctRoutes.includes(route));
      // No weights can help a query whose correct operations were not retrieved.
      if (!isCorrect.includes(true)) continue;

      featureNames = Object.keys(candidates[0].features);
      const featureRows = candidates.map(({ features }) => Float64Array.from(Object.values(features)));
      examples.push({ importance, isCorrect, featureRows });
    }
  }
  return { featureNames, examples };
}

function listWordings({ query, wordings, gold: correctRoutes }) {
  return [
    { text: wordings[0], importance: FIRST_WORDING_IMPORTANCE, correctRoutes },
    { text: wordings[1], importance: SECOND_WORDING_IMPORTANCE, correctRoutes },
    { text: query, importance: USER_WORDING_IMPORTANCE, correctRoutes },
  ].filter((wording) => wording.text);
}

/** Uses the Adam method without its bias correction. The learning rate falls to 0 at the last step. */
function fitWeights(featureNames, examples) {
  const weights = featureNames.map((name) => FIXED_WEIGHTS[name] ?? 0);
  const means = featureNames.map(() => 0);
  const meanSquares = featureNames.map(() => 0);

  for (let step = 1; step <= STEPS; step++) {
    const learningRate = LEARNING_RATE * (1 - step / STEPS);

    for (const [feature, slope] of computeGradient(weights, examples).entries()) {
      if (featureNames[feature] in FIXED_WEIGHTS) continue;

      means[feature] += MEAN_UPDATE_RATE * (slope - means[feature]);
      meanSquares[feature] += MEAN_SQUARE_UPDATE_RATE * (slope ** 2 - meanSquares[feature]);
      weights[feature] += (learningRate * means[feature]) / (Math.sqrt(meanSquares[feature]) + EPSILON);
    }
  }
  return weights;
}

function computeGradient(weights, examples) {
  const gradient = weights.map((weight) => -2 * L2_PENALTY * weight);

  for (const { importance, isCorrect, featureRows } of examples) {
    const odds = featureRows.map((row) => Math.exp(dotProduct(row, weights)));
    const totalOdds = sum(odds);
    const correctOdds = sum(odds.filter((_odds, candidate) => isCorrect[candidate]));

    for (const [candidate, row] of featureRows.entries()) {
      const probability = odds[candidate] / totalOdds;
      const targetProbability = isCorrect[candidate] ? odds[candidate] / correctOdds : 0;
      const factor = (importance / examples.length) * (targetProbability - probability);
      for (let feature = 0; feature < row.length; feature++) gradient[feature] += factor * row[feature];
    }
  }
  return gradient;
}

function dotProduct(row, weights) {
  let total = 0;
  for (let feature = 0; feature < row.length; feature++) total += row[feature] * weights[feature];
  return total;
}

function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

function formatWeightsFile(featureNames, weights) {
  const lines = featureNames.map((name, feature) => `  ${name}: ${Number(weights[feature].toFixed(2))},`);
  return `import type { RankingFeatures } from './features.js';

/** Written by bench/fit.js. */
export const WEIGHTS: RankingFeatures = {
${lines.join('\n')}
};
`;
}

await main();
