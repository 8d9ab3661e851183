import { SIGNATURES } from '../../engine/arguments.js';
import { inputSchema, LOCAL_READ, type ToolMaker } from '../tool.js';

export const readResult: ToolMaker = (engine) => ({
  definition: {
    name: 'read_result',
    title: 'Read a kept result',
    description:
      'When a reply is truncated, select from its whole data or page through it, without calling the API again.',
    inputSchema: inputSchema(
      SIGNATURES.readResult,
      { result: 'truncated.result', select: 'JMESPath.', cursor: 'The next of the previous page.' },
      engine,
    ),
    annotations: LOCAL_READ,
  },
  run: (args, caller) => engine.readResult(args, caller),
});
