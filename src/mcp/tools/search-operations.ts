import { TOOL_ARGUMENTS } from '../../engine/arguments.js';
import { createInputSchema, LOCAL_READ, type ToolFactory } from '../tool.js';

export const createSearchOperationsTool: ToolFactory = (engine) => ({
  definition: {
    name: 'search_operations',
    title: 'Search operations',
    description: "Start here: find the API's operation for a task. Then call get_operation_schema with its id.",
    inputSchema: createInputSchema(
      TOOL_ARGUMENTS.search,
      {
        query:
          'A verb and a resource in the API\'s terms, without values. Join alternatives with |, best first: "update issue | close issue". An id, route or URL works too.',
        limit: 'Default 8.',
        method: 'Only this HTTP method.',
        group: 'Only this group, from list_operations.',
        api: 'Only this API.',
      },
      engine,
    ),
    annotations: LOCAL_READ,
  },
  run: (args) => engine.search(args),
});
