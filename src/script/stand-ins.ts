import { ScoutError } from '../base/errors.js';
import { getAtPath, isObject } from '../base/json.js';
import { createPlaceholderPrefix, formatPlaceholder, Placeholders } from '../call/placeholders.js';
import { toText } from '../request/encoding.js';
import { formatReference } from './sandbox/markers.js';
import type { StandInReference } from './sandbox/messages.js';

/** A reference, with its value once its write has been applied. */
export interface StandInState extends StandInReference {
  value?: unknown;
}

type GetMissing = (reference: StandInReference) => unknown;

/** The stand-ins of one plan. In the plan's arguments and return value, each is a placeholder. */
export class StandIns extends Placeholders {
  constructor(
    seed: string,
    /** By the index of the placeholder. A plan stores this. */
    readonly states: Record<number, StandInState> = {},
  ) {
    super(createPlaceholderPrefix('write', seed), (index) => formatReference(this.get(index)));
  }

  /** The numbers of the writes whose results a value needs. */
  findWritesIn(value: unknown): number[] {
    return this.findIn(value).map((index) => this.get(index).write);
  }

  /** Keeps the parts of a write's result that the plan refers to. */
  setResult(write: number, result: unknown): void {
    for (const state of Object.values(this.states)) {
      if (state.write === write) state.value = getAtPath(result, state.path);
    }
  }

  /** Fills in a write's arguments. It throws if a value is missing. `encode` escapes a value that is part of a text. */
  fillArguments(value: unknown, encode = (text: string) => text): unknown {
    return this.fill(value, encode, (reference) => {
      throw new ScoutError(
        'not_sent',
        `<${formatReference(reference)}> leads to nothing that can be used here, so this write was not sent.`,
        `Read the result of write ${reference.write} to see its fields.`,
      );
    });
  }

  /** Fills in the script's return value. A missing value becomes null, and its name is listed. */
  fillResult(value: unknown): { data: unknown; missing: string[] } {
    const missing = new Set<string>();
    const data = this.fill(value, String, (reference) => {
      missing.add(`<${formatReference(reference)}>`);
      return null;
    });
    return { data, missing: [...missing] };
  }

  /** A filled value is data. It is never searched for placeholders again. */
  private fill(value: unknown, encode: (text: string) => string, getMissing: GetMissing): unknown {
    if (Array.isArray(value)) return value.map((item) => this.fill(item, encode, getMissing));
    if (isObject(value)) {
      const entries = Object.entries(value).map(([key, member]) => [
        this.fillText(key, encode, getMissing),
        this.fill(member, encode, getMissing),
      ]);
      return Object.fromEntries(entries);
    }
    if (!this.isPending(value)) return value;

    const whole = this.findWhole(value);
    if (!whole) return this.fillText(value, encode, getMissing);
    return whole.value === undefined ? getMissing(whole) : whole.value;
  }

  /** The stand-in that a string consists of, if the script passed it as a value and not as text. */
  findWhole(text: string): StandInState | undefined {
    const [index] = this.findIn(text);
    if (index === undefined || text !== formatPlaceholder(this.prefix, index)) return undefined;
    return this.get(index).isText ? undefined : this.get(index);
  }

  private fillText(text: string, encode: (text: string) => string, getMissing: GetMissing): string {
    return this.replaceIn(text, (index) => {
      const state = this.get(index);
      // "null" or "[object Object]" in a text is never what was meant.
      const isScalar = state.value !== undefined && typeof state.value !== 'object';
      return isScalar ? encode(toText(state.value)) : String(getMissing(state));
    });
  }

  private get(index: number): StandInState {
    const state = this.states[index];
    if (!state) throw new ScoutError('script_error', 'A text looks like the result of a write, but is not one.');
    return state;
  }
}
