import { SIGNATURES } from '../../engine/arguments.js';
import { inputSchema, REMOTE_WRITE, type ToolMaker, writePolicy } from '../tool.js';

export const confirmOperation: ToolMaker = (engine) => {
  if (!writePolicy(engine).confirms) return undefined;
  return {
    definition: {
      name: 'confirm_operation',
      title: 'Send a previewed write',
      description:
        'Send a write that invoke_operation previewed, if it is what the user wants. Pass its token and repeat the same arguments. A token works once.',
      inputSchema: inputSchema(SIGNATURES.confirm, { token: 'confirmation.token' }, engine),
      annotations: REMOTE_WRITE,
    },
    run: (args, caller, person) => engine.confirm(args, caller, person),
  };
};
