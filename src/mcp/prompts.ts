import { ProtocolError, ProtocolErrorCode, type Server } from '@modelcontextprotocol/server';
import { ScoutError } from '../base/errors.js';
import { truncate } from '../base/text.js';
import { readOverview } from './resources.js';
import type { ReloadableState, ServerState } from './server-state.js';

interface PromptDefinition {
  name: string;
  title: string;
  description: string;
  arguments: { name: string; description: string; required: boolean }[];
  createText(state: ServerState, args: Record<string, string>): string;
}

const PROMPTS: PromptDefinition[] = [
  {
    name: 'describe-api',
    title: 'Describe the API',
    description: 'What the API is for, and what can be done with it.',
    arguments: [{ name: 'group', description: 'Only this group of operations.', required: false }],
    createText(state, { group }) {
      const subject = group ? 'this part of the API' : 'this API';
      const data = group ? state.engine.list({ group }) : readOverview(state);
      return `Describe ${subject} for someone new to it: what it is for, its main resources, and a few typical tasks with the operations for each. Use search_operations and list_operations for more.\n\n${JSON.stringify(data)}`;
    },
  },
  {
    name: 'explore-endpoint',
    title: 'Explore an endpoint',
    description: 'What one operation does, and how to call it.',
    arguments: [{ name: 'operation', description: 'An id or a route.', required: true }],
    createText({ engine }, { operation }) {
      return `Explain this operation: what it does, what it needs, where those values come from, and what it returns. Show a realistic call with invoke_operation and dry_run. Send no write.\n\n${JSON.stringify(engine.describe({ operation }))}`;
    },
  },
];

export function addPrompts(server: Server, state: ReloadableState): void {
  server.setRequestHandler('prompts/list', () => ({
    prompts: PROMPTS.map(({ createText: _createText, ...prompt }) => prompt),
  }));

  server.setRequestHandler('prompts/get', ({ params }) => {
    try {
      const prompt = findPrompt(params.name);
      const text = prompt.createText(state.current, params.arguments ?? {});
      return { description: prompt.description, messages: [{ role: 'user', content: { type: 'text', text } }] };
    } catch (error) {
      if (!(error instanceof ScoutError)) throw error;
      const message = `${error.message} ${error.hint ?? ''}`.trim();
      throw Object.assign(new ProtocolError(ProtocolErrorCode.InvalidParams, message), { cause: error });
    }
  });
}

function findPrompt(name: string): PromptDefinition {
  const prompt = PROMPTS.find((candidate) => candidate.name === name);
  if (prompt) return prompt;
  throw new ScoutError(
    'invalid_arguments',
    `There is no prompt "${truncate(name, 80)}".`,
    `The prompts are ${PROMPTS.map((known) => known.name).join(' and ')}.`,
  );
}
