import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '@modelcontextprotocol/client';
import { CLI, SPECS } from '../test/support/places.js';
import { startApi } from './support/api.js';
import { createTransport } from './support/http-client.js';
import { createFolder, startHttp } from './support/process.js';
import { getMedian, getPercentile, measureMs, printTable } from './support/report.js';

const SECONDS_PER_LOAD = 15;
const SEARCH_PAUSE_MS = 20;
const ISSUE_COUNT = 135_000;
const KEYS = ['bench-key-of-the-heavy-caller', 'bench-key-of-the-neighbour'];

const BIG_READ = { operation: 'issues/list-for-repo', params: { owner: 'big', repo: 'a' } };
const SMALL_READ = { operation: 'repos/get', params: { owner: 'small', repo: 'a' } };
/** It doubles its input 40 times, so it runs until its time limit. */
const ENDLESS_SELECT = Array(40).fill('[@, @]').join(' | ');
const HEAVY_SCRIPT = `
  const issues = await all('${BIG_READ.operation}', ${JSON.stringify(BIG_READ.params)});
  const counts = {};
  for (const { user } of issues) counts[user.login] = (counts[user.login] ?? 0) + 1;
  return Object.keys(counts).length;`;

async function readBigReply(call) {
  const { truncated } = await call('invoke_operation', BIG_READ);
  await call('read_result', { result: truncated.result, select: 'length(@)' });
}
const runHeavyScript = (call) => call('run_script', { code: HEAVY_SCRIPT });
const runSlowBatch = (call) => call('invoke_operation', { ...SMALL_READ, each: [{}, {}], select: ENDLESS_SELECT });

/** Each load is a list of tasks. The heavy caller repeats them all at the same time. */
const LOADS = {
  Nothing: [() => sleep(100)],
  '30 MB replies, and `read_result` on them': [readBigReply],
  'Batches with a slow `select`': [runSlowBatch],
  'Scripts that read 30 MB': [runHeavyScript],
  '30 MB replies and those scripts at once': [readBigReply, runHeavyScript],
};

/** Measures one caller's searches over HTTP while another caller keeps the same server busy. */
export async function measureNeighbours() {
  const bigBody = Buffer.from(JSON.stringify(Array.from({ length: ISSUE_COUNT }, (_, id) => createIssue(id))));
  const api = await startApi(({ url }) => (url.startsWith('/repos/big/') ? bigBody : '{"id":1}'));
  const { child, url } = await startServer(api.url);

  const rows = [];
  try {
    const [heavy, neighbour] = await Promise.all(KEYS.map((key) => connect(url, key)));
    const search = () => neighbour.call('search_operations', { query: 'create issue' });
    await search();
    for (const [name, tasks] of Object.entries(LOADS)) rows.push([name, ...(await measureUnder(tasks, heavy, search))]);
    await Promise.all([heavy.close(), neighbour.close()]);
  } finally {
    child.kill();
    api.close();
  }

  const headings = ['The other caller runs', 'Its rounds', 'Searches', 'Median', '99th percentile', 'Slowest'];
  printTable(
    `A search beside a busy caller, whose replies have ${(bigBody.length / 1e6).toFixed(1)} MB`,
    headings,
    rows,
  );
}

async function measureUnder(tasks, { call }, search) {
  const endTime = performance.now() + SECONDS_PER_LOAD * 1000;
  let roundCount = 0;
  let isBusy = true;
  const timesMs = [];

  const repeat = async (task) => {
    for (; performance.now() < endTime; roundCount++) await task(call);
  };
  const keepSearching = async () => {
    while (isBusy) {
      timesMs.push(await measureMs(search));
      await sleep(SEARCH_PAUSE_MS);
    }
  };
  const load = Promise.all(tasks.map(repeat)).finally(() => {
    isBusy = false;
  });
  await Promise.all([load, keepSearching()]);

  const figures = [getMedian(timesMs), getPercentile(timesMs, 0.99), Math.max(...timesMs)];
  return [roundCount, timesMs.length, ...figures.map((ms) => `${ms.toFixed(0)} ms`)];
}

function createIssue(id) {
  const user = { login: `user${id % 977}`, id };
  return { id, title: `Issue ${id}`, state: 'open', user, labels: [{ name: 'bug' }], body: 'lorem ipsum '.repeat(8) };
}

function startServer(baseUrl) {
  const env = {
    OPENAPI_SCOUT_CACHE_DIR: createFolder(),
    OPENAPI_SCOUT_SERVER_KEYS: KEYS.join(),
    // With a credential, every reply is also masked.
    OPENAPI_SCOUT_TOKEN: 'made-up-token-0123456789',
  };
  const args = [CLI, SPECS.github, '--http', '0', '--base-url', baseUrl, '--rate-limit', '0'];
  return startHttp(args, env);
}

async function connect(url, key) {
  const client = new Client({ name: 'bench', version: '1' });
  const headers = { authorization: `Bearer ${key}` };
  await client.connect(createTransport(url, headers));

  const call = async (name, args) => {
    const { content, isError } = await client.callTool({ name, arguments: args });
    if (isError) throw new Error(content[0].text);
    return JSON.parse(content[0].text);
  };
  return { call, close: () => client.close() };
}
