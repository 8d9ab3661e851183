import { ScoutError } from '../base/errors.js';
import { MEGABYTE } from '../base/sizes.js';
import { formatNumber } from '../base/text.js';

/** What one script may use. docs/scripts.md lists these for users. */
export const SCRIPT_LIMITS = {
  /** Time spent waiting for the API does not count. */
  computeSeconds: 10,
  memoryBytes: 256 * MEGABYTE,
  /** Pages, retries and redirects each count. */
  requests: 2000,
  writes: 1000,
  /** Also counts the calls that fail before they send anything. */
  calls: 5000,
  readBytes: 128 * MEGABYTE,
  /** The arguments of all calls together. A plan stores them. */
  argumentBytes: 16 * MEGABYTE,
  returnBytes: 32 * MEGABYTE,
  requestsInFlight: 4,
  scriptsPerCaller: 4,
  scriptsPerServer: 8,
};

const LIMIT_TEXTS = {
  computeSeconds: [
    `computed for more than ${SCRIPT_LIMITS.computeSeconds} s`,
    'Look for an endless loop. To join two lists, put one in a Map.',
  ],
  memoryBytes: [`used more than ${formatMegabytes('memoryBytes')} of memory`, 'Keep only the fields that you need.'],
  requests: [
    `made more than ${formatNumber(SCRIPT_LIMITS.requests)} requests`,
    'Filter with the parameters of the API, or split the task.',
  ],
  writes: [`planned more than ${formatNumber(SCRIPT_LIMITS.writes)} writes`, 'Split the task into several scripts.'],
  calls: [`made more than ${formatNumber(SCRIPT_LIMITS.calls)} calls`, 'Look for an endless loop, or split the task.'],
  readBytes: [
    `read more than ${formatMegabytes('readBytes')}`,
    'Filter with the parameters of the API, or split the task.',
  ],
  argumentBytes: [
    `passed more than ${formatMegabytes('argumentBytes')} of arguments`,
    'Split the task, or pass a big file by its path.',
  ],
  returnBytes: [`returned more than ${formatMegabytes('returnBytes')}`, 'Return only the answer.'],
} as const;

export type LimitName = keyof typeof LIMIT_TEXTS;

/** A script cannot catch this error. It ends the script, and leaves no plan. */
export function limitError(limit: LimitName): ScoutError {
  const [excess, hint] = LIMIT_TEXTS[limit];
  return new ScoutError('script_limit', `The script ${excess}, so it was stopped. Nothing was written.`, hint);
}

function formatMegabytes(limit: keyof typeof SCRIPT_LIMITS): string {
  return `${SCRIPT_LIMITS[limit] / MEGABYTE} MB`;
}
