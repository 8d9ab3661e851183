import { type Failure, ScoutError } from '../base/errors.js';
import { limitError } from './limits.js';
import type { ScriptFailure } from './sandbox/messages.js';

/** A call that threw an error into the script. */
export interface FailedCall {
  operation: string;
  line?: number;
  failure: Failure;
  cause: unknown;
}

/** The error for a script that did not finish. It has the script's line and logs, and the code of a call that failed. */
export function scriptError(failure: ScriptFailure, failedCalls: Map<number, FailedCall>, logs: string[]): ScoutError {
  const call = failure.kind === 'call' ? failedCalls.get(failure.id) : undefined;
  const { code, message, hint, details } = call ? describeCall(call) : describeFailure(failure);
  const line = call?.line ?? failure.line;

  const allDetails = { ...details, ...(line && { line }), ...(logs.length > 0 && { logs }) };
  const hasDetails = Object.keys(allDetails).length > 0;
  const error = new ScoutError(
    code,
    line ? `Line ${line}: ${message}` : message,
    hint,
    hasDetails ? allDetails : undefined,
  );
  return call ? error.withCause(call.cause) : error;
}

function describeCall({ operation, failure }: FailedCall): Failure {
  const namesOperation = failure.message.includes(`"${operation}"`) || failure.message.startsWith(`${operation} `);
  const message = namesOperation ? failure.message : `${operation}: ${failure.message}`;
  return { ...failure, message, details: { ...failure.details, operation } };
}

function describeFailure(failure: ScriptFailure): Failure {
  if (failure.kind === 'limit') return limitError(failure.limit).toJSON();
  if (failure.kind === 'error') return { code: 'script_error', message: failure.message, hint: failure.hint };
  return { code: 'script_error', message: 'The script threw an error.' };
}
