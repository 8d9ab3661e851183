import { SIGNATURES } from '../../engine/arguments.js';
import { inputSchema, REMOTE_READ, REMOTE_WRITE, type ToolMaker, writePolicy } from '../tool.js';

export const invokeOperation: ToolMaker = (engine) => {
  const { confirms, sendsUnasked } = writePolicy(engine);
  const previewed = 'A write is NOT sent: you get its preview and a token for confirm_operation.';
  const sent = confirms
    ? 'A write is either sent at once, or previewed with a token for confirm_operation.'
    : 'A write is sent at once.';
  const writes = sendsUnasked ? sent : confirms ? previewed : 'This server is read-only.';
  return {
    definition: {
      name: 'invoke_operation',
      title: 'Invoke an operation',
      description: `Call an operation. ${writes} To count, total or find records, use pages and select in one call; never page or add up by hand. more in a reply means that there are further pages.`,
      inputSchema: inputSchema(
        SIGNATURES.invoke,
        {
          operation: 'An id or route.',
          params:
            'Path, query and header parameters by name. Dates and times also take "now" or a duration such as "-P7D".',
          body: 'The request body. A file is {"file": path} or {"base64": ..., "name": ...}.',
          body_text: 'A body that is not an object: a JSON array, text or XML.',
          content_type: 'Only where the schema lists several.',
          each: 'A batch of up to 500 {params, body}, over the shared params.',
          select:
            "JMESPath over data, to get only what you need: [].{id: id, by: user.name} or length(items[?state=='open' && size > `5`]). Also sort_by, max_by, sum, count_by(list, &key), sum_by(list, &key, &amount).",
          pages: 'Fetch up to this many pages and join their lists. Set the largest page size too.',
          cursor: 'more.cursor of the same call, to go on.',
          dry_run: 'Only show the request.',
        },
        engine,
      ),
      annotations: sendsUnasked ? REMOTE_WRITE : REMOTE_READ,
    },
    run: (args, caller) => engine.invoke(args, caller),
  };
};
