import { SIGNATURES } from '../../engine/arguments.js';
import { inputSchema, LOCAL_READ, type ToolMaker } from '../tool.js';

export const getOperationSchema: ToolMaker = (engine) => ({
  definition: {
    name: 'get_operation_schema',
    title: "Read an operation's schema",
    description:
      "Read an operation's params, body, returns and an example, before invoke_operation. Parts that did not fit are listed in folded.",
    inputSchema: inputSchema(
      SIGNATURES.describe,
      {
        operation: 'An id, or a route such as "GET /pets/{id}".',
        path: 'A folded part to open, such as "body.items".',
        format: '"json-schema" in place of the compact text.',
        cursor: 'The next of the previous page.',
      },
      engine,
    ),
    annotations: LOCAL_READ,
  },
  run: (args) => engine.describe(args),
});
