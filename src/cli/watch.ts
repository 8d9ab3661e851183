import { unwatchFile, watchFile } from 'node:fs';
import { toFailure } from '../base/errors.js';
import type { Log } from '../base/log.js';
import { isWebUrl } from '../base/paths.js';
import type { Apis } from '../engine/apis.js';
import type { ReloadableState, ServerState } from '../mcp/server-state.js';

/** Files are polled, because file events miss changes on mounted volumes and from editors that save by renaming. */
const FILE_POLL_INTERVAL_MS = 300;
const URL_POLL_INTERVAL_MS = 60_000;

export interface LoadedServerState {
  state: ServerState;
  /** The paths and URLs that the state was made from. */
  sources: string[];
}

export interface WatchOptions {
  /** The paths and URLs that the current state was made from. */
  sources: string[];
  /** Reads the settings and the APIs again. */
  load: () => Promise<LoadedServerState>;
  log: Log;
}

/** Replaces the state when a source changes. If a load fails, or loses an API or a file, the last good state stays. */
export function watchSources(reloadable: ReloadableState, { sources, load, log }: WatchOptions): void {
  const watcher = new SourceWatcher(reloadable, load, log);
  watcher.watchFiles(sources);

  if (sources.some(isWebUrl)) {
    setInterval(() => watcher.queueReload({ onlyIfChanged: true }), URL_POLL_INTERVAL_MS).unref();
  }
}

interface ReloadOptions {
  /** For a URL, only loading it shows whether it has changed. */
  onlyIfChanged: boolean;
}

class SourceWatcher {
  private watchedFiles = new Set<string>();
  private lastReload = Promise.resolve();
  private readonly onFileChange = () => this.queueReload({ onlyIfChanged: false });

  constructor(
    private readonly reloadable: ReloadableState,
    private readonly load: WatchOptions['load'],
    private readonly log: Log,
  ) {}

  /** Watches the files among `sources`, and stops watching any others. */
  watchFiles(sources: string[]): void {
    const files = new Set(sources.filter((source) => !isWebUrl(source)));

    for (const file of files) {
      if (this.watchedFiles.has(file)) continue;
      watchFile(file, { interval: FILE_POLL_INTERVAL_MS, persistent: false }, this.onFileChange);
    }
    for (const file of this.watchedFiles) {
      if (!files.has(file)) unwatchFile(file, this.onFileChange);
    }
    this.watchedFiles = files;
  }

  /** Reloads run one after another, so that a slow one cannot replace the result of a later one. */
  queueReload(options: ReloadOptions): void {
    this.lastReload = this.lastReload.then(async () => {
      try {
        await this.reload(options);
      } catch (error) {
        this.log.warn(`The last good version stays. ${toFailure(error).message}`);
      }
    });
  }

  private async reload({ onlyIfChanged }: ReloadOptions): Promise<void> {
    const { state, sources } = await this.load();
    this.watchFiles(sources);

    const newApis = state.engine.apis;
    const oldApis = this.reloadable.current.engine.apis;
    const problem = findNewProblem(newApis, oldApis);
    if (problem) {
      this.log.warn(`The last good version stays, since ${problem}.`);
      return;
    }
    if (onlyIfChanged && getFingerprint(newApis) === getFingerprint(oldApis)) return;

    this.reloadable.replace(state);
    const destinations = newApis.all.flatMap(({ auth }) => auth.destinations).join(', ');
    this.log.info(`Reloaded. Credentials go ${destinations ? `only to ${destinations}` : 'to no origin'}.`);
  }
}

/** An edit can break something without making the load fail. Returns the reason, as part of a sentence. */
function findNewProblem(newApis: Apis, oldApis: Apis): string | undefined {
  const oldFailures = listLoadFailures(oldApis);
  const newFailure = listLoadFailures(newApis).find((name) => !oldFailures.includes(name));
  if (newFailure) return `${newFailure} cannot be loaded`;

  if (countEmptyApis(newApis) > countEmptyApis(oldApis)) return 'the new one has no operations';
  return undefined;
}

/** The names of the APIs and of the referenced files that could not be loaded. */
function listLoadFailures({ all, failed }: Apis): string[] {
  return [...failed.keys(), ...all.flatMap(({ catalog }) => catalog.missingFiles)];
}

function countEmptyApis({ all }: Apis): number {
  return all.filter(({ catalog }) => catalog.entries.length === 0).length;
}

function getFingerprint({ all }: Apis): string {
  return all.map((api) => api.getFingerprint()).join();
}
