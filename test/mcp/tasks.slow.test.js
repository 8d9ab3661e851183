import { TasksClientExtension } from '@modelcontextprotocol/client/ext/tasks';
import { describe, expect, test } from 'vitest';
import { startOnce } from '../support/clean-up.js';
import { overHttp, overStdio, YES } from '../support/clients.js';
import { startHttp } from '../support/command.js';
import { ALICE, BOB, KEYS } from '../support/http-server.js';
import { FIVE_WRITES, finish, shortDeadlineFlags, startHeldApi, THREE_READS, toClaim } from '../support/runs.js';

/** Connects a client that declares the extension. */
async function withTasks(connect, options) {
  const tasks = new TasksClientExtension();
  const client = await connect({ ...options, options: { extensions: [tasks] } });
  const callTool = (name, args) => tasks.callTool({ name, arguments: args });
  const waitFor = ({ taskId }) => tasks.waitFor(taskId, { pollIntervalMs: 20 });
  const previewPlan = async () => {
    const { task, result } = await callTool('run_script', { code: FIVE_WRITES });
    return toClaim(readJson(task ? await waitFor(task) : { result }).confirmation);
  };
  return { ...client, tasks, callTool, waitFor, previewPlan };
}

function readJson({ result }) {
  return JSON.parse(result.content[0].text);
}

describe.each(['stdio', 'HTTP'])('tasks over %s', (transport) => {
  let api;
  let url;
  let client;
  startOnce(async () => {
    api = await startHeldApi();
    const flags = shortDeadlineFlags(api);
    if (transport === 'stdio') {
      client = await withTasks((options) => overStdio(flags, options), { answer: YES });
    } else {
      ({ url } = await startHttp(flags, { env: KEYS }));
      client = await withTasks((options) => overHttp(url, options), { answer: YES, token: ALICE });
    }
  });

  test('a script that outlasts its call is a task, with its progress and then its result', async () => {
    api.hold();
    const { task } = await client.callTool('run_script', { code: THREE_READS });
    expect(task.status).toBe('working');
    await api.waitUntilHolding();
    expect(await client.tasks.get(task.taskId)).toMatchObject({
      status: 'working',
      statusMessage: 'Requests so far: 2',
      createdAt: task.createdAt,
    });

    api.release();
    const ended = await client.waitFor(task);
    expect(ended.status).toBe('completed');
    expect(readJson(ended)).toEqual({ data: [{ id: 'a' }, { id: 'b' }, { id: 'slow' }] });
  });

  test('a script that throws completes with an error result', async () => {
    api.hold();
    const code = `await call('getNote', { id: 'slow' }); throw new Error('late');`;
    const { task } = await client.callTool('run_script', { code });
    api.release();
    const ended = await client.waitFor(task);
    expect(ended).toMatchObject({ status: 'completed', result: { isError: true } });
    expect(readJson(ended).error.code).toBe('script_error');
  });

  test('a script that is cancelled ends as cancelled', async () => {
    api.hold();
    const { task } = await client.callTool('run_script', { code: THREE_READS });
    await api.waitUntilHolding();
    await client.tasks.cancel(task.taskId);
    expect((await client.waitFor(task)).status).toBe('cancelled');
  });

  test('a plan that the person approved is a task, and it still reports when it is cancelled', async () => {
    api.hold();
    const { task } = await client.callTool('confirm_operation', await client.previewPlan());
    expect(client.questions).toHaveLength(1);
    await api.waitUntilHolding();
    expect((await client.tasks.get(task.taskId)).statusMessage).toBe('2 of 5 writes');

    await client.tasks.cancel(task.taskId);
    api.release();
    expect(readJson(await client.waitFor(task))).toMatchObject({
      applied: 3,
      failed: { write: 4, error: { code: 'cancelled' } },
      not_sent: 2,
    });
    expect(api.listWritten()).toEqual(['note 1', 'note 2', 'note 3']);
  });

  test('other calls give a plain result, and an unknown task is an error', async () => {
    const outcome = await client.callTool('invoke_operation', { operation: 'getNote', params: { id: 'a' } });
    expect(readJson(outcome)).toEqual({ status: 200, data: { id: 'a' } });
    await expect(client.tasks.get('run_unknown')).rejects.toThrow('Task not found');
    await expect(client.tasks.cancel('run_unknown')).rejects.toThrow('Task not found');
  });

  if (transport !== 'HTTP') return;

  test('another caller can neither see nor cancel a task', async () => {
    api.hold();
    const { task } = await client.callTool('run_script', { code: THREE_READS });
    const bob = await withTasks((options) => overHttp(url, options), { token: BOB });
    await expect(bob.tasks.get(task.taskId)).rejects.toThrow('Task not found');
    await expect(bob.tasks.cancel(task.taskId)).rejects.toThrow('Task not found');
    api.release();
    expect((await client.waitFor(task)).status).toBe('completed');
  });

  test.each(['SDK 1', 'SDK 2, 2025', 'SDK 2, 2026'])('%s without the extension gets a handle', async (kind) => {
    api.hold();
    const plain = await overHttp(url, { client: kind, token: ALICE });
    const started = await plain.call('run_script', { code: THREE_READS });
    expect(Object.keys(started)).toEqual(['running', 'note']);
    api.release();
    expect((await finish(plain, started)).data).toHaveLength(3);
  });
});
