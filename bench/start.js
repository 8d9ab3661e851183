import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, SPECS } from '../test/support/places.js';
import { memoryOf, newFolder, peer, startStdio } from './support/process.js';
import { median, table } from './support/report.js';

const ROUNDS = 9;
/** No call is made, and this makes sure of it. */
const NOWHERE = 'http://127.0.0.1:1';

async function firstAnswer(args, env, tool, toolArguments) {
  const start = performance.now();
  const server = await startStdio(args, env);
  await server.call(tool, toolArguments);
  const figures = { ms: performance.now() - start, mb: memoryOf(server.pid) };
  await server.stop(env !== undefined);
  return figures;
}

const ours = (spec, cache) =>
  firstAnswer([CLI, spec, '--base-url', NOWHERE], { OPENAPI_SCOUT_CACHE_DIR: cache }, 'search_operations', {
    query: 'list messages',
  });
const theirs = (spec) =>
  firstAnswer(
    [
      peer('@ivotoby/openapi-mcp-server/bin/mcp-server.js'),
      '--api-base-url',
      NOWHERE,
      '--openapi-spec',
      spec,
      '--tools',
      'dynamic',
    ],
    undefined,
    'list-api-endpoints',
    {},
  );

/** The three take turns, so that a busy moment hits them alike. */
async function compare(spec, rounds) {
  const runs = [];
  for (let round = 0; round < rounds; round++) {
    const cache = newFolder();
    runs.push({ peer: await theirs(spec), cold: await ours(spec, cache), warm: await ours(spec, cache) });
  }
  return (who, unit) => median(runs.map((run) => run[who][unit]));
}

/** Graph beta with every nth path. */
function thinned(graph, step) {
  const path = join(newFolder(), 'spec.json');
  const paths = Object.entries(graph.paths).filter((_, index) => index % step === 0);
  writeFileSync(path, JSON.stringify({ ...graph, paths: Object.fromEntries(paths) }));
  return {
    path,
    count: paths.flatMap(([, item]) => Object.values(item).filter((operation) => operation.responses)).length,
  };
}

export default async function start() {
  const results = [await compare(SPECS.github, ROUNDS), await compare(SPECS.graphBeta, ROUNDS)];
  const row = (title, who, unit, label) => [
    title,
    ...results.map(
      (of) =>
        `${(of(who, unit) / of('peer', unit)).toFixed(2)} (${of(who, unit).toFixed(0)} / ${of('peer', unit).toFixed(0)} ${label})`,
    ),
  ];
  table('Start, ours / the peer', [
    ['', 'GitHub', 'Graph beta'],
    row('Time, empty cache', 'cold', 'ms', 'ms'),
    row('Time, warm cache', 'warm', 'ms', 'ms'),
    row('Peak memory, warm cache', 'warm', 'mb', 'MB'),
  ]);
}

export async function growth() {
  const graph = JSON.parse(readFileSync(SPECS.graphBeta, 'utf8'));
  const rows = [];
  for (const { path, count } of [22, 4, 2, 1].map((step) => thinned(graph, step))) {
    const of = await compare(path, 3);
    rows.push([
      count,
      ...['cold', 'warm', 'peer'].map((who) => `${of(who, 'ms').toFixed(0)} ms, ${of(who, 'mb').toFixed(0)} MB`),
    ]);
  }
  table('Growth', [['Operations', 'Empty cache', 'Warm cache', 'The peer'], ...rows]);
}
