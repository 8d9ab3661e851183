import { TasksClientExtension } from '@modelcontextprotocol/client/ext/tasks';
import { Redis } from 'ioredis';
import { expect, test, vi } from 'vitest';
import { freePort } from '../support/api.js';
import { cleanUpLater } from '../support/clean-up.js';
import { overHttp } from '../support/clients.js';
import { requireProgram, startHttp, startProgram } from '../support/command.js';
import { fileWith, folderWith } from '../support/files.js';
import { ALICE, KEYS } from '../support/http-server.js';
import {
  FIVE_WRITES,
  finish,
  PATIENTLY,
  previewPlan,
  shortDeadlineFlags,
  startHeldApi,
  toClaim,
} from '../support/runs.js';
import { NOTES } from '../support/specs.js';

const ALL_TEXTS = ['note 1', 'note 2', 'note 3', 'note 4', 'note 5'];
const FIRST_THREE = ['note 1', 'note 2', 'note 3'];
const APPLIED = { applied: 5, data: ['n1', 'n2', 'n3', 'n4', 'n5'] };
const API_TOKEN = 'api-token-0123456789';

const longDeadlineFlags = (api) => [fileWith(NOTES), '--base-url', api.url];

async function startReplicas(getFlags = longDeadlineFlags, env = {}) {
  requireProgram('redis-server');
  const port = await freePort();
  const cwd = folderWith();
  const redisFlags = ['--port', String(port), '--bind', '127.0.0.1', '--save', ''];
  const startRedis = () => startProgram('redis-server', redisFlags, /Ready to accept/, { cwd });
  let redis = await startRedis();

  const api = await startHeldApi();
  api.hold();
  const args = [...getFlags(api), '--redis', `redis://127.0.0.1:${port}`, '--rate-limit', '100000'];
  const servers = await Promise.all([0, 1].map(() => startHttp(args, { env: { ...KEYS, ...env } })));
  const [one, other] = await Promise.all(servers.map(({ url }) => overHttp(url, { token: ALICE })));

  const waitForHealth = async (state) => {
    for (const { url } of servers) {
      await vi.waitFor(async () => expect((await (await fetch(`${url}/health`)).json()).redis).toBe(state), PATIENTLY);
    }
  };
  const killRedis = async () => {
    redis.child.kill('SIGKILL');
    await redis.exited;
    await waitForHealth('down');
  };
  const restartRedis = async () => {
    redis = await startRedis();
    await waitForHealth('up');
  };
  const connectToRedis = () => {
    const connection = new Redis(port, '127.0.0.1', { retryStrategy: () => null }).on('error', () => {});
    cleanUpLater(() => connection.disconnect());
    return connection;
  };
  return { api, servers, one, other, killRedis, restartRedis, connectToRedis };
}

test('a plan is previewed on one replica, confirmed on the other, and reported on by both', async () => {
  const { api, one, other } = await startReplicas(shortDeadlineFlags);
  const claim = await previewPlan(one);
  const started = await other.confirm(claim);
  await api.waitUntilHolding();
  for (const client of [one, other]) {
    const { running } = await client.call('read_result', { result: started.running.result });
    expect(running).toEqual({ result: started.running.result, done: 2, total: 5 });
  }

  api.release();
  for (const client of [one, other]) {
    const report = await finish(client, started);
    expect(report).toMatchObject(APPLIED);
    expect((await client.call('read_result', { result: report.result, select: '[].data.id' })).data).toEqual(
      APPLIED.data,
    );
    expect(await client.confirm(claim)).toMatchObject(APPLIED);
  }
  expect(api.listWritten()).toEqual(ALL_TEXTS);
});

test('ten racing confirmations send the plan once, and each gets its report', async () => {
  const { api, one, other } = await startReplicas();
  for (let round = 0; round < 5; round++) {
    api.hold();
    api.release();
    const claim = await previewPlan(one);
    const reports = await Promise.all(Array.from({ length: 10 }, (_, index) => [one, other][index % 2].confirm(claim)));
    expect(api.listWritten()).toEqual(ALL_TEXTS);
    expect(reports).toMatchObject(Array(10).fill(APPLIED));
    expect(reports.filter(({ note }) => note === undefined)).toHaveLength(1);
  }
});

test('a task is cancelled through another replica', async () => {
  const { api, servers, one, other } = await startReplicas(shortDeadlineFlags);
  const started = await one.confirm(await previewPlan(one));
  await api.waitUntilHolding();

  const tasks = new TasksClientExtension();
  await overHttp(servers[1].url, { token: ALICE, options: { extensions: [tasks] } });
  await tasks.cancel(started.running.result);
  api.release();

  const { result } = await tasks.waitFor(started.running.result);
  const report = JSON.parse(result.content[0].text);
  expect(report).toMatchObject({ applied: 3, failed: { write: 4, error: { code: 'cancelled' } }, not_sent: 2 });
  expect(api.listWritten()).toEqual(FIRST_THREE);
  expect(await finish(other, other.confirm(toClaim(report.confirmation)))).toMatchObject({ ...APPLIED, applied: 2 });
});

test('after a replica is killed, the report names the applied writes and the one in doubt', async () => {
  const { api, servers, one, other } = await startReplicas();
  const claim = await previewPlan(other);
  one.confirm(claim).catch(() => {});
  await api.waitUntilHolding();
  servers[0].child.kill('SIGKILL');

  const report = await other.confirm(claim);
  expect(report).toEqual({
    applied: 2,
    failed: { write: 3, error: expect.objectContaining({ code: 'outcome_unknown' }) },
    not_sent: 2,
    result: expect.any(String),
    note: expect.stringContaining('Writes 1-2: applied, but the replies are lost. Writes 4-5: not sent.'),
  });
  const outcomes = await other.call('read_result', { result: report.result, select: '[].[applied || error.code][]' });
  expect(outcomes.data).toEqual([true, true, 'outcome_unknown', 'not_sent', 'not_sent']);
  expect(api.listWritten()).toEqual(FIRST_THREE);
});

test('a replica that was only stalled does not send the writes that were reported as not sent', async () => {
  const { api, servers, one, other } = await startReplicas();
  const claim = await previewPlan(other);
  const confirming = one.confirm(claim);
  await api.waitUntilHolding();
  servers[0].child.kill('SIGSTOP');
  expect(await other.confirm(claim)).toMatchObject({ applied: 2, failed: { write: 3 }, not_sent: 2 });

  api.release();
  servers[0].child.kill('SIGCONT');
  expect(await confirming).toMatchObject({ applied: 3, failed: { write: 4 }, not_sent: 2 });
  expect(api.listWritten()).toEqual(FIRST_THREE);
});

test('a replica that shuts down leaves a report, with a confirmation for the rest', async () => {
  const { api, servers, one, other } = await startReplicas(shortDeadlineFlags);
  const started = await one.confirm(await previewPlan(one));
  await api.waitUntilHolding();
  servers[0].child.kill('SIGTERM');
  await vi.waitFor(() => expect(servers[0].output.stderr).toContain('Shutting down'), PATIENTLY);
  api.release();
  await servers[0].exited;

  const report = await finish(other, started);
  expect(report).toMatchObject({ applied: 3, failed: { write: 4, error: { code: 'not_sent' } }, not_sent: 2 });
  expect(await finish(other, other.confirm(toClaim(report.confirmation)))).toMatchObject({ ...APPLIED, applied: 2 });
  expect(api.listWritten()).toEqual(ALL_TEXTS);
});

test('Redis is sent no request, reply, token, handle or credential in the clear', async () => {
  const { api, one, other, connectToRedis } = await startReplicas(longDeadlineFlags, {
    OPENAPI_SCOUT_TOKEN: API_TOKEN,
  });
  const connection = connectToRedis();
  const monitor = await connection.monitor();
  cleanUpLater(() => monitor.disconnect());
  const commands = [];
  monitor.on('monitor', (_time, args) => commands.push(args.join(' ')));

  api.release();
  const claim = await previewPlan(one);
  const report = await other.confirm(claim);
  expect(api.requests[0].headers.authorization).toBe(`Bearer ${API_TOKEN}`);
  await connection.echo('the end');
  await vi.waitFor(() => expect(commands).toContain('echo the end'), PATIENTLY);

  expect(commands.filter((command) => command.startsWith('SET ')).length).toBeGreaterThan(10);
  for (const secret of ['note 1', 'createNote', '/notes', 'applied', claim.token, report.result, API_TOKEN, ALICE]) {
    expect(commands.join('\n')).not.toContain(secret);
  }
});

test('a used token does not come back when Redis restarts from a snapshot', async () => {
  const { api, one, other, killRedis, restartRedis, connectToRedis } = await startReplicas();
  api.release();
  const { confirmation } = await one.call('run_script', { code: FIVE_WRITES });
  await connectToRedis().save();
  expect(await one.confirm(toClaim(confirmation))).toMatchObject(APPLIED);

  await killRedis();
  await restartRedis();
  // This shows that the snapshot was loaded.
  expect((await other.call('read_result', { result: confirmation.result, select: 'length(@)' })).data).toBe(5);
  for (const client of [one, other]) {
    expect((await client.confirm(toClaim(confirmation))).error.code).toBe('confirmation_invalid');
  }
  expect(api.listWritten()).toEqual(ALL_TEXTS);
});

test.each(['auto', 'off'])('with --confirm %s, a plan stops with a true report when Redis goes away', async (mode) => {
  const { api, one, other, killRedis, restartRedis } = await startReplicas((api) => [
    ...shortDeadlineFlags(api),
    ...['--confirm', mode],
  ]);
  const started = await (mode === 'off'
    ? one.call('run_script', { code: FIVE_WRITES })
    : one.confirm(await previewPlan(one)));
  await api.waitUntilHolding();
  await killRedis();
  api.release();

  const report = await finish(one, started);
  expect(report).toMatchObject({ applied: 3, failed: { write: 4 }, not_sent: 2 });
  expect(report.failed.error.message).toMatch(/Redis.*Write 4 and those after it were not sent/);
  const elsewhere = await other.call('read_result', { result: started.running.result });
  expect(elsewhere.error.hint).toContain('writes may have been applied');
  expect(JSON.stringify([report, elsewhere])).not.toContain('Nothing was sent');

  await restartRedis();
  expect(await finish(one, started)).toEqual(report);
  expect(api.listWritten()).toEqual(FIRST_THREE);
});

test('with --confirm off, a plan can start while Redis is down', async () => {
  const { api, one, killRedis } = await startReplicas((api) => [...longDeadlineFlags(api), '--confirm', 'off']);
  await killRedis();
  api.release();
  expect(await one.call('run_script', { code: FIVE_WRITES })).toMatchObject(APPLIED);
});
