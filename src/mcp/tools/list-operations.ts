import { SIGNATURES } from '../../engine/arguments.js';
import { inputSchema, LOCAL_READ, type ToolMaker } from '../tool.js';

export const listOperations: ToolMaker = (engine) => ({
  definition: {
    name: 'list_operations',
    title: 'List operations',
    description:
      'Browse when search finds nothing, or to see what the API offers. Gives the groups, or what is in one.',
    inputSchema: inputSchema(
      SIGNATURES.list,
      { group: "A group's name.", cursor: 'The next of the previous page.', api: 'Only this API.' },
      engine,
    ),
    annotations: LOCAL_READ,
  },
  run: (args) => engine.list(args),
});
