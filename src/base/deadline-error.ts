import type { Deadline } from './deadline.js';
import { ScoutError } from './errors.js';

/** The error for a call that was cancelled or ran out of time. Use it only when no write can have been applied. */
export function deadlineError(deadline: Deadline): ScoutError {
  if (deadline.isCancelled) return new ScoutError('cancelled', 'The call was cancelled.');
  return new ScoutError(
    'timeout',
    `The API did not answer within ${deadline.seconds} s.`,
    'Ask for less data at once, or try again later.',
  );
}
