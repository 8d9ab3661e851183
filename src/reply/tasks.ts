import type { Deadline } from '../base/deadline.js';

/** Work that can run on a worker thread. Its input and output are plain data, in which anything big is `JsonText`. */
export interface Task<Input, Output> {
  /** src/engine/reply-worker.ts finds the task by this name. */
  name: string;
  run(input: Input): Output | Promise<Output>;
}

/** Whose work a task is, and what stops it. The reply to a write has neither limit, since it must reach the caller. */
export interface TaskOwner {
  callerId: string;
  deadline?: Deadline;
  /** The caller's cancellation, for work that has no deadline. */
  signal?: AbortSignal;
}

export function defineTask<Input, Output>(
  name: string,
  run: (input: Input) => Output | Promise<Output>,
): Task<Input, Output> {
  return { name, run };
}

/** Runs a task on a worker thread if it is heavy, and else at once. The pool is loaded at its first use. */
export async function runTask<Input, Output>(
  task: Task<Input, Output>,
  input: Input,
  owner: TaskOwner,
  isHeavy = true,
): Promise<Output> {
  if (!isHeavy) return task.run(input);
  const { runInWorker } = await import('./worker-pool.js');
  return runInWorker(task, input, owner);
}
