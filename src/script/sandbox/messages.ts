import type { LimitName } from '../limits.js';

// The messages between the main thread and a sandbox's worker thread. Values cross as JSON text. Whatever such a text
// holds was chosen by the script, so the main thread checks it like any other argument.

/** One use of a stand-in: a path into the result of a planned write. */
export interface StandInReference {
  /** The number of the write, from 1. */
  write: number;
  path: string[];
  /** True if the script made text of it. Otherwise the value keeps its type. */
  isText: boolean;
}

/** A JSON text in which each stand-in is a placeholder. */
export interface ScriptJson {
  json: string;
  /** What each placeholder in the text stands for, by its index. */
  references: Record<number, StandInReference>;
}

export interface ScriptCall extends ScriptJson {
  id: number;
  name: 'call' | 'all' | 'kept';
  line?: number;
}

export type CallAnswer =
  | { kind: 'value'; json: string }
  | { kind: 'standIn'; write: number }
  /** `json` has the message and the other properties of the Error that the script gets. */
  | { kind: 'error'; json: string };

export type ScriptFailure = { line?: number } & (
  | { kind: 'error'; message: string; hint?: string }
  /** The script did not catch the error of this call. */
  | { kind: 'call'; id: number }
  | { kind: 'limit'; limit: LimitName }
);

export type ScriptEnding =
  | {
      value: ScriptJson;
      /** False if the script returned undefined. The value is then null. */
      hasValue: boolean;
      /** The number of calls that had not finished when the script returned. */
      unawaitedCalls: number;
      /** Set if the script took a field of a stand-in and never passed it on. */
      unusedField?: { line?: number };
    }
  | { failure: ScriptFailure };

export type ToWorker =
  { type: 'start'; code: string; placeholderPrefix: string } | { type: 'answer'; id: number; answer: CallAnswer };

export type FromWorker =
  { type: 'call'; call: ScriptCall } | { type: 'end'; ending: ScriptEnding; logs: string[]; isReusable: boolean };
