import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { EMULATOR_TOKEN, startGitHub, startStripe } from '../test/support/emulators.js';
import { CLI, SPECS } from '../test/support/places.js';
import { runTask, TASKS } from '../test/support/whole-tasks.js';
import { startApi } from './support/api.js';
import { createFolder, readPeakMemoryMb, startStdio } from './support/process.js';
import { getMedian, getPercentile, measureMs, printTable } from './support/report.js';

const ROUND_COUNT = 200;
const JOIN_SIZES = [10_000, 100_000];
/** The largest page that Stripe's spec allows. */
const PAGE_SIZE = 100;
/** Of the records of a join, one in ten is a customer, and the others are payments. */
const CUSTOMER_SHARE = 0.1;

const JOIN_SCRIPT = `
const [payments, customers] = await Promise.all([all('GetPaymentIntents'), all('GetCustomers')]);
const emails = new Map(customers.map(c => [c.id, c.email]));
const totals = new Map();
for (const p of payments) totals.set(emails.get(p.customer), (totals.get(emails.get(p.customer)) ?? 0) + p.amount);
return {customers: totals.size, amount: [...totals.values()].reduce((a, b) => a + b)};`;

const cacheDir = createFolder();

/** Measures the tokens of whole tasks, the time that a script adds to a call, and big joins. */
export async function measureScripts() {
  await measureTasks();
  await measureOverhead();

  const rows = [];
  for (const recordCount of JOIN_SIZES) {
    rows.push(await measureJoin(recordCount));
  }
  printTable('Joins', ['Records', 'Requests', 'Read', 'Time', 'Requests alone', 'Peak memory', 'Before'], rows);
}

async function measureTasks() {
  const emulators = { github: await startGitHub(), stripe: await startStripe() };
  const rows = [];
  let total = 0;

  for (const task of Object.values(TASKS)) {
    const server = await startServer(SPECS[task.api], emulators[task.api].url);
    const { result, exchanged } = await runTask(task, (name, args) => callTool(server, name, args));
    await server.close();

    const tokens = exchanged.reduce((sum, value) => sum + countTokens(JSON.stringify(value)), 0);
    rows.push([task.title, result.applied ?? 0, tokens]);
    total += tokens;
  }

  await Promise.all(Object.values(emulators).map((emulator) => emulator.close()));
  printTable('Whole tasks', ['', 'Writes', 'Tokens'], [...rows, ['All', '', total]]);
}

async function measureOverhead() {
  const api = await startApi(() => '{"id":1,"name":"web"}');
  const server = await startServer(SPECS.github, api.url);
  const params = { owner: 'a', repo: 'b' };
  const invoke = () => server.call('invoke_operation', { operation: 'repos/get', params });
  const script = () => server.call('run_script', { code: `return call('repos/get', ${JSON.stringify(params)})` });

  await invoke();
  const firstMs = await measureMs(script);
  const invokeMs = [];
  const scriptMs = [];
  for (let round = 0; round < ROUND_COUNT; round++) {
    invokeMs.push(await measureMs(invoke));
    scriptMs.push(await measureMs(script));
  }
  await server.kill();
  api.close();

  const formatTimes = (timesMs) => [getMedian(timesMs), getPercentile(timesMs, 0.95)].map(formatMs);
  printTable(
    'A small read',
    ['', 'Median', '95th percentile'],
    [
      ['Through invoke_operation', ...formatTimes(invokeMs)],
      ['In a script', ...formatTimes(scriptMs)],
      ['In the first script of a process', formatMs(firstMs), ''],
    ],
  );
}

async function measureJoin(recordCount) {
  const customerCount = recordCount * CUSTOMER_SHARE;
  const paths = [];
  let bytes = 0;
  const api = await startApi((request) => {
    const json = JSON.stringify(createPage(request.url, customerCount, recordCount - customerCount));
    paths.push(request.url);
    bytes += json.length;
    return json;
  });

  const server = await startServer(SPECS.stripe, api.url, ['--timeout', '300']);
  const memoryBeforeMb = readPeakMemoryMb(server.pid);
  let result;
  const joinMs = await measureMs(async () => {
    result = await callTool(server, 'run_script', { code: JOIN_SCRIPT });
  });
  const memoryMb = readPeakMemoryMb(server.pid);
  await server.kill();

  const isRight = result.data.customers === customerCount && result.data.amount === (recordCount - customerCount) * 500;
  if (!isRight) throw new Error(`The join gave ${JSON.stringify(result)}`);

  const sizes = [recordCount, paths.length, formatMb(bytes / 2 ** 20)];
  const directMs = await measureMs(async () => {
    for (const path of [...paths]) await (await fetch(api.url + path)).json();
  });
  api.close();
  return [...sizes, formatMs(joinMs), formatMs(directMs), formatMb(memoryMb), formatMb(memoryBeforeMb)];
}

/** A page in Stripe's form. An id ends in the index of its record. */
function createPage(path, customerCount, paymentCount) {
  const { pathname, searchParams } = new URL(path, 'http://api.test');
  const isCustomers = pathname.endsWith('/customers');
  const total = isCustomers ? customerCount : paymentCount;

  const lastId = searchParams.get('starting_after');
  const start = lastId ? Number(lastId.split('_')[1]) + 1 : 0;
  const length = Math.min(PAGE_SIZE, Number(searchParams.get('limit') ?? 10), total - start);
  const data = Array.from({ length }, (_, offset) =>
    isCustomers ? createCustomer(start + offset) : createPayment(start + offset, customerCount),
  );
  return { object: 'list', url: pathname, has_more: start + length < total, data };
}

function createCustomer(index) {
  return { id: `cus_${index}`, object: 'customer', name: `Customer ${index}`, email: `buyer${index}@example.com` };
}

function createPayment(index, customerCount) {
  return {
    id: `pi_${index}`,
    object: 'payment_intent',
    amount: 500,
    currency: 'usd',
    customer: `cus_${index % customerCount}`,
    status: 'succeeded',
    created: 1_700_000_000 + index,
    description: `Payment for order ${index}`,
    metadata: { order: String(index), channel: 'web' },
  };
}

/** The first start fills the cache, so that the memory measured is not that of building the index. */
async function startServer(spec, baseUrl, flags = []) {
  const env = { OPENAPI_SCOUT_CACHE_DIR: cacheDir, OPENAPI_SCOUT_TOKEN: EMULATOR_TOKEN };
  const start = () => startStdio([CLI, spec, '--base-url', baseUrl, ...flags], env);
  await (await start()).close();
  return start();
}

async function callTool(server, name, args) {
  const { result } = JSON.parse(await server.call(name, args));
  return JSON.parse(result.content[0].text);
}

function formatMs(ms) {
  return `${ms.toFixed(ms < 100 ? 1 : 0)} ms`;
}

function formatMb(megabytes) {
  return `${megabytes.toFixed(0)} MB`;
}
