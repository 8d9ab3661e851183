import type { Server } from '@modelcontextprotocol/server';
import { completeNames, completeOperationIds } from '../engine/completions.js';
import type { Engine } from '../engine/engine.js';
import { listSchemaNames, OPERATION_TEMPLATE, SCHEMA_TEMPLATE } from './resources.js';
import type { ReloadableState } from './server-state.js';

/** The limit that the MCP specification sets. */
const MAX_COMPLETIONS = 100;

/** Completes the argument of each prompt and resource template. */
export function addCompletions(server: Server, state: ReloadableState): void {
  server.setRequestHandler('completion/complete', ({ params: { ref, argument } }) => {
    const target = ref.type === 'ref/prompt' ? ref.name : ref.uri;
    const values = complete(state.current.engine, target, argument.value);
    const hasMore = values.length > MAX_COMPLETIONS;
    return { completion: { values: values.slice(0, MAX_COMPLETIONS), total: values.length, hasMore } };
  });
}

function complete(engine: Engine, target: string, typed: string): string[] {
  switch (target) {
    case 'explore-endpoint':
    case OPERATION_TEMPLATE:
      return completeOperationIds(engine, typed);
    case SCHEMA_TEMPLATE:
      return completeNames(listSchemaNames(engine), typed);
    case 'describe-api':
      return completeNames(listGroupNames(engine), typed);
    default:
      return [];
  }
}

function listGroupNames({ apis }: Engine): string[] {
  return apis.all.flatMap(({ catalog }) => catalog.getGroups().map(({ name }) => catalog.qualify(name)));
}
