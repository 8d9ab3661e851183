import { TOOL_ARGUMENTS } from '../../engine/arguments.js';
import { createInputSchema, getWritePolicy, REMOTE_WRITE, type ToolFactory } from '../tool.js';

export const createConfirmOperationTool: ToolFactory = (engine) => {
  if (!getWritePolicy(engine).previewsWrites) return undefined;
  return {
    definition: {
      name: 'confirm_operation',
      title: 'Send a previewed write',
      description:
        'Send a write that invoke_operation previewed, if it is what the user wants. Pass its token and repeat the same arguments. A token works once.',
      inputSchema: createInputSchema(TOOL_ARGUMENTS.confirm, { token: 'confirmation.token' }, engine),
      annotations: REMOTE_WRITE,
    },
    run: (args, caller, person) => engine.confirm(args, caller, person),
  };
};
