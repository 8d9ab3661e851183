import { ScoutError } from '../base/errors.js';
import { type Caller, getResults, type Services } from '../call/context.js';
import type { TokenUse } from '../confirm/tokens.js';
import { joinNotes } from '../reply/reply.js';
import type { RunOutcome } from '../store/active-run.js';
import { deriveRunId, Runs, type WaitOptions } from '../store/runs.js';
import { CHECK_BEFORE_REPEATING } from '../upstream/retries.js';
import { reportRun } from './run-reports.js';
import type { PlanResult, Running } from './script-results.js';

const NEW_PREVIEW_IS_A_NEW_WRITE = 'A new preview would be a second write.';

/**
 * Answers a confirmation whose token is not open. A client repeats a confirmation if it lost the reply, so the answer
 * says what became of the writes. It never sends anything.
 */
export async function reportSpentToken(
  context: { services: Services; caller: Caller },
  token: string,
  use: TokenUse | undefined,
  waitOptions: WaitOptions,
): Promise<PlanResult | Running> {
  if (use?.kind === 'declined') throw alreadyDeclinedError();

  // A call that has ended has no mark of its use, only its outcome.
  const id = deriveRunId(token, use?.kind ?? 'call');
  const status = await new Runs(context.services.stores, context.caller.id).wait(id, waitOptions, use?.time);
  if (!status) throw use ? outcomeUnknownError('its outcome is not known') : unknownTokenError();

  if (use?.kind === 'plan') {
    const report = (await reportRun(id, status, getResults(context))) as PlanResult | Running;
    return { ...report, note: joinNotes('This plan was already confirmed. Nothing was sent again.', report.note) };
  }
  if (status.state === 'finished') throw alreadySentError(status.outcome);
  throw outcomeUnknownError(status.state === 'lost' ? 'its outcome was lost' : 'it is still being sent');
}

/** The store cannot tell an invented token from one whose records were lost in a restart. */
function unknownTokenError(): ScoutError {
  return new ScoutError(
    'confirmation_invalid',
    'The token is unknown or expired.',
    'This call sent nothing. If you confirmed this token before, its write may have been applied: check with a read first. Otherwise get a new preview.',
  );
}

function alreadyDeclinedError(): ScoutError {
  return new ScoutError(
    'confirmation_invalid',
    'The person already said no to this preview, so nothing was sent.',
    'Do not try again unless they ask for it.',
  );
}

/** It is an error even if the write succeeded, so that a caller who counts successes counts each write once. */
function alreadySentError(outcome: RunOutcome): ScoutError {
  if ('result' in outcome) {
    const message = 'This token was already used, and its write was already sent. details.outcome is the reply.';
    return new ScoutError('confirmation_invalid', message, NEW_PREVIEW_IS_A_NEW_WRITE, { outcome: outcome.result });
  }

  const { code, message, hint } = outcome.error;
  return new ScoutError(
    code === 'outcome_unknown' ? code : 'confirmation_invalid',
    `This token was already used, and nothing was sent again. The first time ended with: ${message}`,
    hint,
    { outcome },
  );
}

function outcomeUnknownError(reason: string): ScoutError {
  return new ScoutError(
    'outcome_unknown',
    `This token was already used, and ${reason}. Its write may have been applied. Nothing was sent again.`,
    CHECK_BEFORE_REPEATING,
  );
}
