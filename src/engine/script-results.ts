import type { Failure } from '../base/errors.js';
import type { Ticket } from '../confirm/confirmations.js';
import type { WriteGroup } from '../confirm/plan-preview.js';
import type { Truncated } from '../reply/reply.js';

// What `run_script`, and the confirmation of its plan, return.

/** The handle of a script or plan that runs in the background. */
export type RunHandle = `run_${string}`;

/** The work has outlasted the call's deadline, and goes on. `read_result` waits for it. */
export interface Running {
  running: { result: RunHandle; done: number; total?: number };
  note: string;
}

export interface PlanConfirmation extends Ticket {
  count: number;
  writes: WriteGroup[];
  /** A handle to every request in full. */
  result: string;
  note?: string;
}

export interface ScriptResult {
  /** What the script returned. A stand-in shows as its name in angle brackets. */
  data: unknown;
  logs?: string[];
  truncated?: Truncated;
  note?: string;
  /** Set if the script planned writes. None has been sent. */
  confirmation?: PlanConfirmation;
}

export interface AppliedPlan {
  applied: number;
  /** What the script returned, with its stand-ins filled in. */
  data: unknown;
  /** A handle to the outcome of each write. */
  result: string;
  /** With confirmation off, the plan is applied by `run_script` itself, and has the script's logs. */
  logs?: string[];
  truncated?: Truncated;
  note?: string;
}

export interface StoppedPlan {
  applied: number;
  /** `write` counts from 1, in the script's order. */
  failed: { write: number; operation?: string; params?: unknown; error: Failure };
  not_sent: number;
  result: string;
  /** Covers the unsent writes that do not depend on the one that failed. */
  confirmation?: PlanConfirmation;
  logs?: string[];
  note?: string;
}

export type PlanResult = AppliedPlan | StoppedPlan;

/** What a script or a plan gives in the end, or the sign that it is still running. */
export type RunResult = ScriptResult | PlanResult | Running;
