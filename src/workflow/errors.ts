/**
 * Something in a workflow file is wrong or not supported. The message is part of a sentence: `readWorkflows` puts the
 * file, the workflow and the step before it, and turns it into a `ScoutError`.
 */
export class WorkflowFileError extends Error {}

/** Runs `read`, and puts `place` before the message of a `WorkflowFileError` that it throws. */
export async function withErrorPlace<Result>(place: string, read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof WorkflowFileError) error.message = `${place}: ${error.message}`;
    throw error;
  }
}
