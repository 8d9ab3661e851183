import { TOOL_ARGUMENTS } from '../../engine/arguments.js';
import { CURSOR_DESCRIPTION, createInputSchema, LOCAL_READ, type ToolFactory } from '../tool.js';

export const createListOperationsTool: ToolFactory = (engine) => ({
  definition: {
    name: 'list_operations',
    title: 'List operations',
    description:
      'Browse when search finds nothing, or to see what the API offers. Lists the groups, or the contents of one.',
    inputSchema: createInputSchema(
      TOOL_ARGUMENTS.list,
      { group: "A group's name.", cursor: CURSOR_DESCRIPTION, api: 'Only this API.' },
      engine,
    ),
    annotations: LOCAL_READ,
  },
  run: (args) => engine.list(args),
});
