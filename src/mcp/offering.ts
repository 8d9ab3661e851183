import type { Engine } from '../engine/engine.js';
import { instructionsOf } from './instructions.js';
import type { Tool } from './tool.js';
import { type ToolChoice, toolsOf } from './toolset.js';

/** Everything that a server offers, made once for each load of the APIs. */
export interface Offering {
  engine: Engine;
  tools: Map<string, Tool>;
  instructions: string;
  /** The owner's own advice, whole. */
  advice?: string;
}

export function offeringOf(engine: Engine, choice: ToolChoice & { advice?: string }): Offering {
  return {
    engine,
    tools: toolsOf(engine, choice),
    instructions: instructionsOf(engine, choice.advice),
    advice: choice.advice,
  };
}

/** The current offering, which a reload replaces under the clients' feet. */
export class Live {
  private readonly listeners = new Set<() => void>();

  constructor(
    public offering: Offering,
    readonly canChange: boolean,
  ) {}

  replace(offering: Offering): void {
    this.offering = offering;
    for (const listener of this.listeners) listener();
  }

  /** Gives the way to stop listening. */
  onChange(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}
