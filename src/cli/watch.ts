import { unwatchFile, watchFile } from 'node:fs';
import { toFailure } from '../base/errors.js';
import type { Log } from '../base/log.js';
import { isWebUrl } from '../base/paths.js';
import type { Apis } from '../engine/apis.js';
import type { ReloadableState, ServerState } from '../mcp/server-state.js';

// Polling sees what file events miss: editors that save by renaming, and mounted volumes.
const FILE_INTERVAL = 300;
const URL_INTERVAL = 60_000;

interface Loaded {
  offering: ServerState;
  /** The paths and URLs that it was made from. */
  files: string[];
}

const contentOf = ({ engine }: ServerState) => engine.apis.all.map(({ getFingerprint }) => getFingerprint()).join();

/** What tells that an edit broke something, though the load went through. */
function damageOf({ engine: { apis } }: ServerState, { engine: { apis: before } }: ServerState): string | undefined {
  const missing = ({ all, failed }: Apis) => [...failed.keys(), ...all.flatMap(({ catalog }) => catalog.missingFiles)];
  const lost = missing(apis).find((name) => !missing(before).includes(name));
  if (lost) return `${lost} cannot be loaded`;
  const empty = ({ all }: Apis) => all.filter(({ catalog }) => catalog.entries.length === 0).length;
  return empty(apis) > empty(before) ? 'the new one has no operations' : undefined;
}

/** Reloads when a file changes. A load that fails, or that loses an API or a file, leaves the last good one in place. */
export function watch(first: Loaded, load: () => Promise<Loaded>, live: ReloadableState, log: Log): void {
  let watched: string[] = [];
  let queue = Promise.resolve();
  const reload = async (isPoll: boolean) => {
    try {
      const { offering, files } = await load();
      follow(files);
      const damage = damageOf(offering, live.current);
      if (damage) log.warn(`The last good version stays, since ${damage}.`);
      if (damage || (isPoll && contentOf(offering) === contentOf(live.current))) return;
      live.replace(offering);
      log.info(
        `Reloaded. Credentials go only to ${offering.engine.apis.all.flatMap(({ auth }) => auth.destinations).join(', ') || 'no origin'}.`,
      );
    } catch (error) {
      log.warn(`The last good version stays. ${toFailure(error).message}`);
    }
  };
  const enqueue = (isPoll: boolean) => {
    queue = queue.then(() => reload(isPoll));
  };
  const onChange = () => enqueue(false);
  const follow = (places: string[]) => {
    const files = [...new Set(places)].filter((place) => !isWebUrl(place));
    for (const file of files)
      if (!watched.includes(file)) watchFile(file, { interval: FILE_INTERVAL, persistent: false }, onChange);
    for (const file of watched) if (!files.includes(file)) unwatchFile(file, onChange);
    watched = files;
  };
  follow(first.files);
  if (first.files.some(isWebUrl)) setInterval(() => enqueue(true), URL_INTERVAL).unref();
}
