import { invalidSettingsError, ScoutError } from '../base/errors.js';
import type { Api } from '../call/api.js';
import { RESERVED_TOOL_NAMES } from '../catalog/operation.js';
import type { Engine } from '../engine/engine.js';
import type { Tool } from './tool.js';
import { confirmOperation } from './tools/confirm-operation.js';
import { getOperationSchema } from './tools/get-operation-schema.js';
import { invokeOperation } from './tools/invoke-operation.js';
import { listOperations } from './tools/list-operations.js';
import { type Pin, pinnedTool, toolName } from './tools/pinned.js';
import { readResult } from './tools/read-result.js';
import { searchOperations } from './tools/search-operations.js';

const META_TOOLS = [
  searchOperations,
  listOperations,
  getOperationSchema,
  invokeOperation,
  confirmOperation,
  readResult,
];
/** The most that common clients and model vendors accept. */
const MOST_TOOLS = 128;

export interface ToolChoice {
  pins?: string[];
  tools?: 'meta' | 'all';
  /** Told of a pin that is not offered, which is otherwise an error. */
  onLostPin?: (name: string) => void;
}

export function everyOperation(apis: readonly Api[]): Pin[] {
  return apis.flatMap((api) => api.catalog.entries.map((entry) => ({ api, operation: api.open(entry) })));
}

/** Gives each a name of its own. The reserved names stay free even where their tool is not offered. */
export function named(pins: Pin[]): [string, Pin][] {
  const taken = new Set(RESERVED_TOOL_NAMES);
  return pins.map((pin) => {
    const name = toolName(pin, taken);
    taken.add(name);
    return [name, pin];
  });
}

function chosen(engine: Engine, { pins = [], tools, onLostPin }: ToolChoice): Pin[] {
  const count =
    tools === 'all' ? engine.apis.all.reduce((sum, { catalog }) => sum + catalog.entries.length, 0) : pins.length;
  if (count + RESERVED_TOOL_NAMES.length > MOST_TOOLS) {
    throw invalidSettingsError(
      `That would be ${count} tools of their own, and clients take ${MOST_TOOLS - RESERVED_TOOL_NAMES.length} at most.`,
      'Narrow the API with --tag or --path, or choose a few with --pin.',
    );
  }
  const picked = pins.flatMap((name) => {
    try {
      return engine.apis.resolve(name);
    } catch (error) {
      // An API that failed to load has been reported, and must not stop the others.
      if (error instanceof ScoutError && error.code === 'invalid_spec') return [];
      if (error instanceof ScoutError && onLostPin) {
        onLostPin(name);
        return [];
      }
      throw error instanceof ScoutError
        ? invalidSettingsError(
            `--pin: ${error.message}`,
            error.hint?.replace('search_operations', 'the search command'),
          )
        : error;
    }
  });
  return tools === 'all'
    ? everyOperation(engine.apis.all)
    : [...new Map(picked.map((pin) => [pin.operation, pin])).values()];
}

export function toolsOf(engine: Engine, choice: ToolChoice): Map<string, Tool> {
  const tools = [
    ...META_TOOLS.flatMap((make) => make(engine) ?? []),
    ...named(chosen(engine, choice)).map(([name, pin]) => pinnedTool(engine, pin, name)),
  ];
  return new Map(tools.map((tool) => [tool.definition.name, tool]));
}
