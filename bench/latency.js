import { once } from 'node:events';
import { Agent, createServer, get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { CLI, SPECS } from '../test/support/places.js';
import { labelled } from '../test/support/search-sets.js';
import { newFolder, startStdio } from './support/process.js';
import { median, percentile, table, timed } from './support/report.js';

const READS = 2000;

const serve = (spec, url) =>
  startStdio([CLI, spec, '--base-url', url], { OPENAPI_SCOUT_CACHE_DIR: cache, OPENAPI_SCOUT_TOKEN: 'bench-token' });
const cache = newFolder();

/** The first pass starts with the process, so it pays for compiling the code and for what is built at first use. */
async function searchRows(title, spec, set, url) {
  await (await serve(spec, url)).stop(true);
  const server = await serve(spec, url);
  const rows = ['first pass', 'second pass'].map((pass) => [`Search, ${title}, ${pass}`, []]);
  for (const [, times] of rows)
    for (const query of labelled(set).flatMap((row) => [row.query, ...row.wordings]))
      times.push(await timed(() => server.call('search_operations', { query })));
  await server.stop();
  return rows;
}

export default async function latency() {
  const api = createServer((_request, response) =>
    response.setHeader('content-type', 'application/json').end('{"id":1,"name":"web"}'),
  );
  await once(api.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${api.address().port}`;
  const rows = [
    ...(await searchRows('GitHub', SPECS.github, 'github', url)),
    ...(await searchRows('Graph beta', SPECS.graphBeta, 'graph', url)),
  ];
  const server = await serve(SPECS.github, url);
  const agent = new Agent({ keepAlive: true });
  const [direct, through] = [[], []];
  for (let read = 0; read < READS; read++) {
    direct.push(await timed(async () => buffer((await once(get(`${url}/repos/a/b`, { agent }), 'response'))[0])));
    through.push(
      await timed(() => server.call('invoke_operation', { operation: 'repos/get', params: { owner: 'a', repo: 'b' } })),
    );
  }
  await server.stop();
  api.closeAllConnections();
  api.close();
  rows.push(['A small read, direct', direct], ['The same through invoke_operation', through]);
  table('Latency over stdio', [
    ['', 'Median', '95th percentile'],
    ...rows.map(([title, times]) => [
      title,
      ...[median(times), percentile(times, 0.95)].map((ms) => `${ms.toFixed(1)} ms`),
    ]),
  ]);
}
