import { ScoutError } from '../base/errors.js';
import { MEGABYTE } from '../base/sizes.js';

// How callers share a store. `MemoryStore` and the scripts in `redis-scripts.ts` follow the same two rules.
//
// `drop`, for all but confirmations: a caller may use all the room that is free. When there is none, the caller who holds
// the most loses its oldest entry. So a caller who holds no more than an equal share loses nothing. A value is refused
// if it would fit only by taking from callers who hold less than its size.
//
// `refuse`, for confirmations: nothing is dropped, because a lost record could hide that a write was sent. A caller's
// previews may fill only a part of the room that the others leave. Records that follow from a preview, such as the mark
// of a spent token or the progress of its plan, may use all free room. So a caller at its limit can still confirm.

/** Counted for each entry on top of its text, so that many small entries also fill the store. */
export const ENTRY_OVERHEAD_BYTES = 500;
/** For `refuse`. */
export const PREVIEW_FRACTION = 1 / 2;

type StoreName = 'confirmations' | 'cursors' | 'results' | 'outcomes';

export interface StoreLimit {
  maxBytes: number;
  /** In Redis, the store also takes no more than this fraction of `maxmemory`. */
  redisFraction: number;
  whenFull: 'drop' | 'refuse';
}

export function getStoreLimits(maxResponseBytes = 0): Record<StoreName, StoreLimit> {
  return {
    confirmations: { maxBytes: 128 * MEGABYTE, redisFraction: 1 / 4, whenFull: 'refuse' },
    cursors: { maxBytes: 16 * MEGABYTE, redisFraction: 1 / 16, whenFull: 'drop' },
    results: { maxBytes: Math.max(4 * maxResponseBytes, 128 * MEGABYTE), redisFraction: 1 / 4, whenFull: 'drop' },
    outcomes: { maxBytes: 8 * MEGABYTE, redisFraction: 1 / 16, whenFull: 'drop' },
  };
}

export function noRoomError(whenFull: StoreLimit['whenFull'], bytes: number): ScoutError {
  const size = bytes < MEGABYTE ? `${Math.ceil(bytes / 1024)} KB` : `${(bytes / MEGABYTE).toFixed(1)} MB`;
  if (whenFull === 'refuse') {
    return new ScoutError(
      'confirmation_unavailable',
      `This caller's share of the room for unconfirmed writes cannot take ${size} more.`,
      'Earlier tokens still work. Confirm them or let them expire, or preview less at once.',
    );
  }
  return new ScoutError(
    'too_large',
    `The call was made, but its result of ${size} is more than this server can keep for one caller.`,
    'Do not repeat a write. For a read, ask for less: use select, a filter or fewer pages.',
  );
}
