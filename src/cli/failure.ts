import { type ErrorCode, type Failure, ScoutError } from '../base/errors.js';
import { asStrings } from '../base/json.js';
import { NAME } from '../base/product.js';
import { printNote } from './output.js';

export const EXIT_SUCCESS = 0;
/** The command ran, but a call failed or lint has findings. */
export const EXIT_FAILURE = 1;
export const EXIT_COULD_NOT_RUN = 2;

const COULD_NOT_RUN_CODES: ErrorCode[] = ['invalid_spec', 'invalid_settings', 'confirmation_unavailable'];

export function getExitCode(error: unknown): number {
  const isBug = !(error instanceof ScoutError);
  return isBug || COULD_NOT_RUN_CODES.includes(error.code) ? EXIT_COULD_NOT_RUN : EXIT_FAILURE;
}

export function printFailure({ code, message, hint, details }: Failure): void {
  if (code === 'declined') {
    printNote('Nothing was sent.');
    return;
  }

  // A failed script has what it logged before the failure.
  const lines = [...asStrings(details?.logs), `${NAME}: ${message}`];
  if (hint) lines.push(hint);

  // A failed workflow has its steps, and an error of the API has the body of the response.
  const evidence = details?.steps ?? details?.body;
  if (evidence !== undefined) lines.push(JSON.stringify(evidence, null, 2));

  printNote(lines.join('\n'));
}
