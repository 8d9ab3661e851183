import { TOOL_ARGUMENTS } from '../../engine/arguments.js';
import type { Engine } from '../../engine/engine.js';
import { createInputSchema, getWritePolicy, REMOTE_READ, REMOTE_WRITE, type Tool } from '../tool.js';

export const RUN_SCRIPT = 'run_script';

const STAND_INS =
  "A field of a write's result, such as made.id, can be passed to later writes or returned, but not read.";

export function createRunScriptTool(engine: Engine): Tool {
  const policy = getWritePolicy(engine);
  const description = [
    'Run JavaScript over the API, for a task with several calls, a join, a file edit, or writes to many records. Use await, and return only the answer.',
    "call(operation, params, body) gives the reply's data or throws; all(operation, params) gives the items of every page. atob and btoa use UTF-8.",
    describeWrites(policy),
  ].join(' ');

  return {
    definition: {
      name: RUN_SCRIPT,
      title: 'Run a script',
      description,
      inputSchema: createInputSchema(TOOL_ARGUMENTS.runScript, { code: 'The body of an async function.' }, engine),
      annotations: policy.sendsWritesAtOnce ? REMOTE_WRITE : REMOTE_READ,
    },
    run: (args, caller) => engine.runScript(args, caller),
  };
}

function describeWrites({ previewsWrites, sendsWritesAtOnce }: ReturnType<typeof getWritePolicy>): string {
  if (previewsWrites && sendsWritesAtOnce) {
    return `Writes are either sent when the script ends, or come back as one preview for confirm_operation. ${STAND_INS}`;
  }
  if (previewsWrites) return `Writes are NOT sent: they come back as one preview for confirm_operation. ${STAND_INS}`;
  return sendsWritesAtOnce ? `Writes are sent when the script ends. ${STAND_INS}` : 'This server is read-only.';
}
