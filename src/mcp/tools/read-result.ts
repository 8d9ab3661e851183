import { TOOL_ARGUMENTS } from '../../engine/arguments.js';
import { CURSOR_DESCRIPTION, createInputSchema, LOCAL_READ, type ToolFactory } from '../tool.js';

export const createReadResultTool: ToolFactory = (engine) => ({
  definition: {
    name: 'read_result',
    title: 'Read a kept result',
    description:
      'When a reply is truncated, select from its full data or page through it, without calling the API again. Also waits for running.result.',
    inputSchema: createInputSchema(
      TOOL_ARGUMENTS.readResult,
      { result: 'truncated.result', select: 'JMESPath.', cursor: CURSOR_DESCRIPTION },
      engine,
    ),
    annotations: LOCAL_READ,
  },
  run: (args, caller) => engine.readResult(args, caller),
});
