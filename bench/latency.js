import { once } from 'node:events';
import { Agent, get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { CLI, SPECS } from '../test/support/places.js';
import { labelled } from '../test/support/search-sets.js';
import { startApi } from './support/api.js';
import { createFolder, startStdio } from './support/process.js';
import { getMedian, getPercentile, measureMs, printTable } from './support/report.js';

const READ_COUNT = 2000;
const READ = { operation: 'repos/get', params: { owner: 'a', repo: 'b' } };

const cacheDir = createFolder();

/** Measures how long a search takes, and how much time the server adds to a read. */
export async function measureLatency() {
  const api = await startApi(() => '{"id":1,"name":"web"}');
  const rows = [
    ...(await measureSearches('GitHub', SPECS.github, 'github', api.url)),
    ...(await measureSearches('Graph beta', SPECS.graphBeta, 'graph', api.url)),
    ...(await measureReads(api.url)),
  ];
  api.close();

  printTable('Latency over stdio', ['', 'Median', '95th percentile'], rows);
}

/** The first pass starts with the process, so it includes compiling the code and building what is built at first use. */
async function measureSearches(title, spec, querySet, baseUrl) {
  // This start only fills the cache.
  const firstServer = await startServer(spec, baseUrl);
  await firstServer.close();

  const server = await startServer(spec, baseUrl);
  const queries = labelled(querySet).flatMap((row) => [row.query, ...row.wordings]);
  const rows = [];
  for (const pass of ['first pass', 'second pass']) {
    const timesMs = [];
    for (const query of queries) {
      timesMs.push(await measureMs(() => server.call('search_operations', { query })));
    }
    rows.push(createRow(`Search, ${title}, ${pass}`, timesMs));
  }

  await server.kill();
  return rows;
}

async function measureReads(baseUrl) {
  const server = await startServer(SPECS.github, baseUrl);
  const agent = new Agent({ keepAlive: true });
  const readDirectly = async () => {
    const [response] = await once(get(`${baseUrl}/repos/a/b`, { agent }), 'response');
    await buffer(response);
  };

  const directMs = [];
  const throughServerMs = [];
  for (let count = 0; count < READ_COUNT; count++) {
    directMs.push(await measureMs(readDirectly));
    throughServerMs.push(await measureMs(() => server.call('invoke_operation', READ)));
  }

  await server.kill();
  return [createRow('A small read, direct', directMs), createRow('The same through invoke_operation', throughServerMs)];
}

function startServer(spec, baseUrl) {
  const env = { OPENAPI_SCOUT_CACHE_DIR: cacheDir, OPENAPI_SCOUT_TOKEN: 'bench-token' };
  return startStdio([CLI, spec, '--base-url', baseUrl], env);
}

function createRow(title, timesMs) {
  return [title, `${getMedian(timesMs).toFixed(1)} ms`, `${getPercentile(timesMs, 0.95).toFixed(1)} ms`];
}
