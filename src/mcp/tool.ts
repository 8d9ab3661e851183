import type { Tool as Definition, ToolAnnotations } from '@modelcontextprotocol/server';
import type { Caller } from '../call/context.js';
import type { Person } from '../confirm/confirmations.js';
import type { Kind, Signature } from '../engine/arguments.js';
import type { Engine } from '../engine/engine.js';

export interface Tool {
  definition: Definition;
  run(args: unknown, caller: Caller, person: Person): object | Promise<object>;
}

/** Makes a tool for an engine, or none where the settings rule it out. */
export type ToolMaker = (engine: Engine) => Tool | undefined;

export const LOCAL_READ: ToolAnnotations = { readOnlyHint: true, openWorldHint: false };
export const REMOTE_READ: ToolAnnotations = { readOnlyHint: true, openWorldHint: true };
export const REMOTE_WRITE: ToolAnnotations = { readOnlyHint: false, destructiveHint: true, openWorldHint: true };

function propertyOf(kind: Kind) {
  if (kind === 'inputs') return { type: 'array', items: { type: 'object' } };
  return { type: kind === 'any' ? 'object' : kind };
}

/** A plain schema, since model vendors refuse unions and references. `api` is declared only where there is a choice. */
export function inputSchema(
  { kinds, required }: Signature,
  descriptions: Record<string, string>,
  engine: Engine,
): Definition['inputSchema'] {
  const declared = Object.entries(kinds).filter(([name]) => name !== 'api' || engine.apis.areSeveral);
  const properties = declared.map(([name, kind]) => [
    name,
    { ...propertyOf(kind), ...(descriptions[name] && { description: descriptions[name] }) },
  ]);
  return { type: 'object', properties: Object.fromEntries(properties), ...(required.length > 0 && { required }) };
}

/** How writes work on this server, which decides what the tools say and which exist. */
export function writePolicy({ apis }: Engine): { confirms: boolean; sendsUnasked: boolean } {
  const modes = apis.all.filter(({ policy }) => !policy.readOnly).map(({ policy }) => policy.confirm);
  return { confirms: modes.some((mode) => mode !== 'off'), sendsUnasked: modes.includes('off') };
}
