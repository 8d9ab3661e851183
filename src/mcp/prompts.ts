import { ProtocolError, ProtocolErrorCode, type Server } from '@modelcontextprotocol/server';
import { ScoutError } from '../base/errors.js';
import { truncate } from '../base/text.js';
import { completions, operationCompletions } from '../engine/complete.js';
import type { Live, Offering } from './offering.js';
import { OPERATION_TEMPLATE, overview, SCHEMA_TEMPLATE, schemaNames } from './resources.js';

const MOST_COMPLETIONS = 100;

const PROMPTS = [
  {
    name: 'describe-api',
    title: 'Describe the API',
    description: 'What the API is for, and what can be done with it.',
    arguments: [{ name: 'group', description: 'Only this group of operations.', required: false }],
    text: (offering: Offering, { group }: Record<string, string>) =>
      `Describe ${group ? 'this part of the API' : 'this API'} for someone new to it: what it is for, its main resources, and a few typical tasks with the operations for each. Use search_operations and list_operations for more.\n\n${JSON.stringify(group ? offering.engine.list({ group }) : overview(offering))}`,
  },
  {
    name: 'explore-endpoint',
    title: 'Explore an endpoint',
    description: 'What one operation does, and how to call it.',
    arguments: [{ name: 'operation', description: 'An id or a route.', required: true }],
    text: ({ engine }: Offering, { operation }: Record<string, string>) =>
      `Explain this operation: what it does, what it needs, where those values come from, and what it returns. Show a realistic call with invoke_operation and dry_run. Send no write.\n\n${JSON.stringify(engine.describe({ operation }))}`,
  },
];

export function addPrompts(server: Server, live: Live): void {
  server.setRequestHandler('prompts/list', () => ({ prompts: PROMPTS.map(({ text: _text, ...prompt }) => prompt) }));
  server.setRequestHandler('prompts/get', ({ params }) => {
    try {
      const prompt = PROMPTS.find(({ name }) => name === params.name);
      if (!prompt)
        throw new ScoutError(
          'invalid_arguments',
          `There is no prompt "${truncate(params.name, 80)}".`,
          'There are describe-api and explore-endpoint.',
        );
      return {
        description: prompt.description,
        messages: [
          { role: 'user', content: { type: 'text', text: prompt.text(live.offering, params.arguments ?? {}) } },
        ],
      };
    } catch (error) {
      throw error instanceof ScoutError
        ? new ProtocolError(ProtocolErrorCode.InvalidParams, `${error.message} ${error.hint ?? ''}`.trim())
        : error;
    }
  });
  server.setRequestHandler('completion/complete', ({ params: { ref, argument } }) => {
    const values = complete(live.offering, ref.type === 'ref/prompt' ? ref.name : ref.uri, argument.value);
    return {
      completion: {
        values: values.slice(0, MOST_COMPLETIONS),
        total: values.length,
        hasMore: values.length > MOST_COMPLETIONS,
      },
    };
  });
}

function complete({ engine }: Offering, target: string, typed: string): string[] {
  if (target === 'explore-endpoint' || target === OPERATION_TEMPLATE) return operationCompletions(engine, typed);
  if (target === SCHEMA_TEMPLATE) return completions(schemaNames(engine), typed);
  if (target !== 'describe-api') return [];
  return completions(
    engine.apis.all.flatMap(({ catalog }) => catalog.groups().map(({ name }) => catalog.qualify(name))),
    typed,
  );
}
