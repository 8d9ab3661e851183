// The worker thread for big replies and for `select`. It runs one task at a time. See reply/worker-pool.ts.

import { parentPort } from 'node:worker_threads';
import { toFailure } from '../base/errors.js';
import { PAGE_TASKS } from '../paging/page-tasks.js';
import { DATA_TASKS } from '../reply/data-tasks.js';
import { DECODE_TASK } from '../reply/decode.js';
import { ERROR_BODY_TASK } from '../reply/error-body.js';
import { findJsonTexts, reviveJsonTexts } from '../reply/json-text.js';
import type { Task } from '../reply/tasks.js';
import type { TaskAnswer, TaskRequest } from '../reply/worker-pool.js';
import { SCRIPT_TASKS } from '../script/script-tasks.js';

const TASKS: Task<unknown, unknown>[] = [
  DECODE_TASK,
  ERROR_BODY_TASK,
  ...Object.values(DATA_TASKS),
  ...Object.values(PAGE_TASKS),
  ...Object.values(SCRIPT_TASKS),
];

parentPort?.on('message', async (request: TaskRequest) => parentPort?.postMessage(await answer(request)));

async function answer({ name, input, jsonTexts }: TaskRequest): Promise<TaskAnswer> {
  try {
    const task = TASKS.find((candidate) => candidate.name === name);
    if (!task) throw new Error(`The reply worker has no task ${name}.`);

    reviveJsonTexts(jsonTexts);
    const output = await task.run(input);
    return { output, jsonTexts: findJsonTexts(output) };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}
