import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { CLI, SPECS } from '../test/support/places.js';
import { memoryOf, newFolder } from './support/process.js';
import { median, percentile, table } from './support/report.js';

const [CLIENTS, SECONDS, SAMPLES] = [50, 60, 6];
const keyOf = (index) => `bench-caller-key-${index}`;

async function startServer(baseUrl) {
  const env = {
    ...process.env,
    OPENAPI_SCOUT_CACHE_DIR: newFolder(),
    OPENAPI_SCOUT_SERVER_KEYS: Array.from({ length: CLIENTS }, (_, index) => keyOf(index)).join(),
  };
  const flags = [
    '--http',
    '0',
    '--base-url',
    baseUrl,
    '--forward-header',
    'X-Upstream:Authorization',
    '--rate-limit',
    '0',
    '--upstream-rate-limit',
    '0',
  ];
  const child = spawn(process.execPath, [CLI, SPECS.github, ...flags], { env, stdio: ['ignore', 'ignore', 'pipe'] });
  for await (const text of child.stderr.iterator({ destroyOnReturn: false })) {
    const [, url] = /Listening on (\S+)/.exec(text) ?? [];
    if (url) return { child, url };
  }
  throw new Error('The server did not start.');
}

/** Each client has its own key and credential. Half speak the 2025 revision, with a session. */
async function connect(url, index) {
  const client = new Client(
    { name: 'bench', version: '1' },
    index % 2 ? { versionNegotiation: { mode: { pin: '2026-07-28' } } } : {},
  );
  const headers = { authorization: `Bearer ${keyOf(index)}`, 'x-upstream': `Bearer credential-of-user${index}` };
  await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers } }));
  return client;
}

export default async function load() {
  const counts = { errors: 0, crossed: 0 };
  const api = createServer(({ url, headers }, response) => {
    if (headers.authorization !== `Bearer credential-of-${url.split('/')[2]}`) counts.crossed++;
    response.setHeader('content-type', 'application/json').end(JSON.stringify({ url }));
  });
  await once(api.listen(0, '127.0.0.1'), 'listening');
  const { child, url } = await startServer(`http://127.0.0.1:${api.address().port}`);
  const clients = await Promise.all(Array.from({ length: CLIENTS }, (_, index) => connect(url, index)));
  const times = [];
  const end = performance.now() + SECONDS * 1000;
  const work = async (client, index) => {
    const call = async (name, args) => {
      const start = performance.now();
      const { content, isError } = await client.callTool({ name, arguments: args });
      times.push(performance.now() - start);
      if (isError) throw new Error(content[0].text);
      return JSON.parse(content[0].text);
    };
    const round = async (number) => {
      const params = { owner: `user${index}`, repo: `r${number}` };
      const write = { operation: 'issues/create', params, body: { title: 'Hello' } };
      await call('search_operations', { query: 'create issue' });
      const read = await call('invoke_operation', { operation: 'repos/get', params });
      const written = await call('confirm_operation', {
        ...write,
        token: (await call('invoke_operation', write)).confirmation.token,
      });
      if (![read, written].every(({ data }) => `${data.url}/`.startsWith(`/repos/user${index}/r${number}/`)))
        counts.crossed++;
    };
    for (let number = 0; performance.now() < end; number++) await round(number).catch(() => counts.errors++);
  };
  const running = Promise.all(clients.map(work));
  const memory = [];
  while (memory.length < SAMPLES)
    memory.push(await sleep((SECONDS * 1000) / SAMPLES).then(() => memoryOf(child.pid, 'VmRSS').toFixed(0)));
  await running;
  await Promise.all(clients.map((client) => client.close()));
  child.kill();
  api.closeAllConnections();
  api.close();
  table(`${CLIENTS} clients over HTTP for ${SECONDS} s`, [
    ['Calls a second', 'Median', '99th percentile', 'Errors', 'Crossed replies or credentials', 'Memory every 10 s'],
    [
      (times.length / SECONDS).toFixed(0),
      `${median(times).toFixed(0)} ms`,
      `${percentile(times, 0.99).toFixed(0)} ms`,
      counts.errors,
      counts.crossed,
      `${memory.join(', ')} MB`,
    ],
  ]);
}
