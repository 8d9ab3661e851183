// Writes, batches and plans are confirmed on two replicas, while replicas die, Redis restarts and connections drop.
// The seed fixes what is done. The timing still differs from run to run, so the checks hold for every order of events.
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { freePort, startApi } from '../support/api.js';
import { requireProgram, runProgram, startHttp, startProgram } from '../support/command.js';
import { fileWith, folderWith } from '../support/files.js';
import { PATIENTLY, toClaim } from '../support/runs.js';
import { NOTES } from '../support/specs.js';
import { callStateless } from '../support/stateless-calls.js';

const SEED = 14;
const FAULTS = ['none', 'replica', 'redis', 'none', 'replica', 'redis', 'replica', 'redis', 'none', 'redis'];
const JOBS_PER_ROUND = 28;
const WRITE_COUNTS = { single: 1, batch: 6, plan: 4 };
const API_DELAY_MS = 40;
/** These codes say that a write did not reach the API. */
const NOT_SENT_CODES = ['not_sent', 'cancelled', 'timeout', 'network_error', 'declined'];

const attempt = fc.record({
  replica: fc.nat(1),
  startMs: fc.nat(150),
  dropAfterMs: fc.option(fc.nat(200), { freq: 2, nil: undefined }),
});
const job = fc.record({
  kind: fc.constantFrom('single', 'batch', 'plan'),
  replica: fc.nat(1),
  // A job without attempts is never confirmed.
  attempts: fc.oneof(
    { arbitrary: fc.constant([]), weight: 1 },
    { arbitrary: fc.array(attempt, { minLength: 1, maxLength: 3 }), weight: 7 },
  ),
});

test('no write is applied twice or unconfirmed, and none that was applied is reported as not sent', async () => {
  const system = await startSystem();
  const samples = fc.sample(job, { seed: SEED, numRuns: FAULTS.length * JOBS_PER_ROUND, unbiased: true });
  const jobs = samples.map((sample, index) => {
    const texts = Array.from({ length: WRITE_COUNTS[sample.kind] }, (_, write) => `${index}.${write}`);
    return { ...sample, texts, reports: [] };
  });

  for (const [round, fault] of FAULTS.entries()) {
    await playRound(system, jobs.slice(round * JOBS_PER_ROUND, (round + 1) * JOBS_PER_ROUND), fault);
  }

  const written = system.listWritten();
  const confirmed = jobs.filter(({ attempts }) => attempts.length > 0);
  expect(confirmed.length).toBeGreaterThanOrEqual(200);
  expect(written.filter((text, index) => written.indexOf(text) !== index)).toEqual([]);
  expect(written.filter((text) => !confirmed.some(({ texts }) => texts.includes(text)))).toEqual([]);

  // Without these, the faults might have missed every write.
  const allReports = JSON.stringify(jobs.map(({ reports }) => reports));
  for (const sign of ['outcome_unknown', 'already sent', 'already confirmed', 'The token is unknown']) {
    expect(allReports).toContain(sign);
  }
}, 400_000);

async function playRound(system, jobs, fault) {
  for (const each of jobs) each.claim = await preview(system, each);
  // This snapshot has every token of the round, unspent.
  await system.saveRedis();

  const writtenBefore = system.listWritten().length;
  const confirming = jobs.flatMap((each) => each.attempts.map((tried) => confirm(system, each, tried)));
  await vi.waitFor(() => expect(system.listWritten().length).toBeGreaterThan(writtenBefore + 15), PATIENTLY);
  if (fault === 'replica') await system.restartReplica();
  if (fault === 'redis') await system.restartRedis();
  await Promise.all(confirming);

  // A client that is not sure repeats its confirmation.
  const confirmed = jobs.filter(({ attempts }) => attempts.length > 0);
  await Promise.all(confirmed.flatMap((each) => [0, 1].map((replica) => confirm(system, each, { replica }))));
  for (const each of confirmed) checkReports(each, system.listWritten());

  // Each report on a stopped plan offers its rest. Taking every offer must still send no write twice.
  const rests = confirmed.flatMap(({ reports }) => reports.filter((report) => report.confirmation));
  await Promise.all(
    rests.map(({ confirmation }, index) => system.call(index % 2, 'confirm_operation', toClaim(confirmation))),
  );
}

async function preview(system, { kind, replica, texts }) {
  const each = texts.map((text) => ({ body: { text } }));
  const code = `for (const text of ${JSON.stringify(texts)}) await call('createNote', {}, {text})`;
  const [tool, args] = {
    single: ['invoke_operation', { operation: 'createNote', ...each[0] }],
    batch: ['invoke_operation', { operation: 'createNote', each }],
    plan: ['run_script', { code }],
  }[kind];
  return toClaim((await system.call(replica, tool, args)).confirmation);
}

async function confirm(system, { claim, reports }, { replica, startMs = 0, dropAfterMs }) {
  await sleep(startMs);
  const signal = dropAfterMs === undefined ? undefined : AbortSignal.timeout(dropAfterMs);
  // A connection that was dropped, or whose replica died, gives no report.
  const report = await system.call(replica, 'confirm_operation', claim, { signal }).catch(() => undefined);
  if (report) reports.push(report);
}

function checkReports({ texts, reports }, written) {
  expect(reports.length).toBeGreaterThanOrEqual(2);
  for (const report of reports) {
    const claims = listClaims(report.error?.details?.outcome ?? report, texts);
    const truth = texts.map((text, index) => claims[index] && (written.includes(text) ? 'applied' : 'not sent'));
    expect(claims, JSON.stringify(report)).toEqual(truth);
  }
}

/** What a report says about each write: `applied`, `not sent`, or undefined if it leaves that open. */
function listClaims(report, texts) {
  if (report.results) return report.results.map(getClaim);
  if (report.applied === undefined) return texts.map(() => getClaim(report));

  const firstUnsent = texts.length - (report.not_sent ?? 0);
  return texts.map((_, index) => {
    if (index < report.applied) return 'applied';
    return index >= firstUnsent ? 'not sent' : getClaim(report.failed);
  });
}

function getClaim({ status, error }) {
  if (!error) return status === 200 ? 'applied' : undefined;
  const saysNotSent = /nothing was sent[.,]/i.test(`${error.message} ${error.hint}`);
  return saysNotSent || NOT_SENT_CODES.includes(error.code) ? 'not sent' : undefined;
}

async function startSystem() {
  requireProgram('redis-server');
  const port = String(await freePort());
  const cwd = folderWith();
  const redisFlags = ['--port', port, '--bind', '127.0.0.1', '--save', ''];
  const startRedis = () => startProgram('redis-server', redisFlags, /Ready to accept/, { cwd });
  let redis = await startRedis();

  const api = await startApi(() => sleep(API_DELAY_MS, {}));
  const flags = [fileWith(NOTES), '--base-url', api.url, '--redis', `redis://127.0.0.1:${port}`, '--rate-limit', '0'];
  const replicas = await Promise.all([startHttp(flags), startHttp(flags)]);

  const kill = ({ child, exited }) => {
    child.kill('SIGKILL');
    return exited;
  };
  const expectHealthy = async ({ url }) => expect((await (await fetch(`${url}/health`)).json()).redis).toBe('up');

  return {
    call: (replica, name, args, options) => callStateless(replicas[replica].url, name, args, options),
    listWritten: () => api.requests.map(({ text }) => JSON.parse(text).text),
    saveRedis: async () => expect((await runProgram('redis-cli', ['-p', port, 'save'])).stdout).toBe('OK\n'),
    async restartReplica() {
      await kill(replicas[0]);
      replicas[0] = await startHttp(flags);
    },
    async restartRedis() {
      await kill(redis);
      redis = await startRedis();
      for (const replica of replicas) await vi.waitFor(() => expectHealthy(replica), PATIENTLY);
    },
  };
}
