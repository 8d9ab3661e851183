import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '@modelcontextprotocol/client';
import { CLI, SPECS } from '../test/support/places.js';
import { startApi } from './support/api.js';
import { createTransport } from './support/http-client.js';
import { createFolder, readCurrentMemoryMb, startHttp } from './support/process.js';
import { getMedian, getPercentile, printTable } from './support/report.js';

const CLIENT_COUNT = 50;
const DURATION_SECONDS = 300;
const MEMORY_INTERVAL_SECONDS = 30;

const getServerKey = (user) => `bench-caller-key-${user}`;
const getCredential = (user) => `Bearer credential-of-${user}`;

/** Lets many clients use one HTTP server at once, and counts replies and credentials that reach the wrong one. */
export async function measureLoad() {
  const totals = { timesMs: [], errors: 0, crossed: 0 };
  const api = await startApi(({ url, headers }) => {
    // Every path is /repos/{owner}/…, and each user calls only their own repositories.
    const owner = url.split('/')[2];
    if (headers.authorization !== getCredential(owner)) totals.crossed++;
    return JSON.stringify({ url });
  });

  const users = Array.from({ length: CLIENT_COUNT }, (_, index) => `user${index}`);
  const { child, url } = await startServer(api.url, users);
  const clients = await Promise.all(users.map((user, index) => connect(url, user, index)));

  const endTime = performance.now() + DURATION_SECONDS * 1000;
  const [memoryMb] = await Promise.all([
    sampleMemory(child.pid),
    ...clients.map((client, index) => callUntil(endTime, client, users[index], totals)),
  ]);

  await Promise.all(clients.map((client) => client.close()));
  child.kill();
  api.close();
  printTotals(totals, memoryMb);
}

function startServer(baseUrl, users) {
  const env = {
    OPENAPI_SCOUT_CACHE_DIR: createFolder(),
    OPENAPI_SCOUT_SERVER_KEYS: users.map(getServerKey).join(),
  };
  const flags = ['--http', '0', '--base-url', baseUrl, '--forward-header', 'X-Upstream:Authorization'];
  const noLimits = ['--rate-limit', '0', '--upstream-rate-limit', '0'];
  const args = [CLI, SPECS.github, ...flags, ...noLimits];
  return startHttp(args, env);
}

/** Each client has its own key and credential. Half of them use the 2025 revision, which has a session. */
async function connect(url, user, index) {
  const uses2025 = index % 2 === 0;
  const options = uses2025 ? {} : { versionNegotiation: { mode: { pin: '2026-07-28' } } };
  const client = new Client({ name: 'bench', version: '1' }, options);

  const headers = { authorization: `Bearer ${getServerKey(user)}`, 'x-upstream': getCredential(user) };
  await client.connect(createTransport(url, headers));
  return client;
}

async function callUntil(endTime, client, user, totals) {
  const call = async (name, args) => {
    const start = performance.now();
    const { content, isError } = await client.callTool({ name, arguments: args });
    totals.timesMs.push(performance.now() - start);
    if (isError) throw new Error(content[0].text);
    return JSON.parse(content[0].text);
  };

  for (let round = 0; performance.now() < endTime; round++) {
    try {
      const gotOwnReplies = await runRound(call, user, `r${round}`);
      if (!gotOwnReplies) totals.crossed++;
    } catch {
      totals.errors++;
    }
  }
}

/** Searches, reads, previews and confirms. Returns whether both replies of the API were for this repository. */
async function runRound(call, owner, repo) {
  const params = { owner, repo };
  const write = { operation: 'issues/create', params, body: { title: 'Hello' } };

  await call('search_operations', { query: 'create issue' });
  const readResult = await call('invoke_operation', { operation: 'repos/get', params });
  const { confirmation } = await call('invoke_operation', write);
  const writeResult = await call('confirm_operation', { ...write, token: confirmation.token });

  return [readResult, writeResult].every(({ data }) => `${data.url}/`.startsWith(`/repos/${owner}/${repo}/`));
}

async function sampleMemory(pid) {
  const samplesMb = [];
  while (samplesMb.length < DURATION_SECONDS / MEMORY_INTERVAL_SECONDS) {
    await sleep(MEMORY_INTERVAL_SECONDS * 1000);
    samplesMb.push(readCurrentMemoryMb(pid));
  }
  return samplesMb;
}

function printTotals({ timesMs, errors, crossed }, memoryMb) {
  const cells = {
    'Calls a second': (timesMs.length / DURATION_SECONDS).toFixed(0),
    Median: `${getMedian(timesMs).toFixed(0)} ms`,
    '99th percentile': `${getPercentile(timesMs, 0.99).toFixed(0)} ms`,
    Errors: errors,
    'Replies or credentials mixed up': crossed,
    [`Memory every ${MEMORY_INTERVAL_SECONDS} s`]: `${memoryMb.map((mb) => mb.toFixed(0)).join(', ')} MB`,
  };
  printTable(`${CLIENT_COUNT} clients over HTTP for ${DURATION_SECONDS} s`, Object.keys(cells), [Object.values(cells)]);
}
