import { setTimeout as sleep } from 'node:timers/promises';

/** Long enough for the few turns of the event loop that another caller's request takes. */
const PAUSE_MS = 5;
/** Copying fewer bytes than this takes too little time to be worth a pause. */
const MIN_SLOW_COPY_BYTES = 4 * 1024 * 1024;

/** Big data is still copied on the main thread. A pause between two copies lets other callers be served. */
export async function pauseBetweenCopies(byteCount: number): Promise<void> {
  if (byteCount >= MIN_SLOW_COPY_BYTES) await sleep(PAUSE_MS);
}
