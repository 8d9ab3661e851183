import { TOOL_ARGUMENTS } from '../../engine/arguments.js';
import { createInputSchema, getWritePolicy, REMOTE_WRITE, type ToolFactory } from '../tool.js';

export const createConfirmOperationTool: ToolFactory = (engine) => {
  if (!getWritePolicy(engine).previewsWrites) return undefined;
  return {
    definition: {
      name: 'confirm_operation',
      title: 'Send a previewed write',
      description:
        'Send previewed writes, if they are what the user wants. Pass only the token and the summary of the preview. A token works once.',
      inputSchema: createInputSchema(
        TOOL_ARGUMENTS.confirm,
        { token: 'confirmation.token', summary: 'confirmation.summary, copied exactly.' },
        engine,
      ),
      annotations: REMOTE_WRITE,
    },
    run: (args, caller, person) => engine.confirm(args, caller, person),
  };
};
