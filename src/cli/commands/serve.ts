import { StdioServerTransport, serveStdio } from '@modelcontextprotocol/server/stdio';
import type { Command } from 'commander';
import { invalidSettingsError } from '../../base/errors.js';
import { createLog, type Log } from '../../base/log.js';
import { formatCount } from '../../base/text.js';
import type { Shared } from '../../http/shared.js';
import { MAX_ADVICE_LENGTH } from '../../mcp/instructions.js';
import { createServer, type McpServerOptions, notifyOfChanges } from '../../mcp/server.js';
import { createServerState, ReloadableState, type ServerState } from '../../mcp/server-state.js';
import type { ToolOptions } from '../../mcp/toolset.js';
import type { Stores } from '../../store/store.js';
import { createMemoryStores } from '../../store/store.js';
import { openEngine, specArgument } from '../open.js';
import { type Resolved, resolveSettings } from '../settings/resolve.js';
import { type Settings, settingsIn } from '../settings/table.js';
import { readTextFile } from '../settings/text-file.js';

/** Well above the limit on arguments, so that a caller who passes that is told, and not cut off. */
const MOST_MESSAGE_BYTES = 64 * 1024 * 1024;
const SAVE_DELAY = 1000;

export async function serve(command: Command): Promise<void> {
  const [given] = command.args;
  const demo = command.opts().demo ? await (await import('../../demo/api.js')).startDemoApi() : undefined;
  const first = await resolveSettings(command);
  const {
    http,
    logLevel,
    sse,
    redis,
    rateLimit,
    upstreamRateLimit,
    forwardHeaders,
    maxResponseBytes,
    watch = false,
  } = first.settings;
  if (given === '-' && http === undefined)
    throw invalidSettingsError(
      'Under stdio, stdin carries the protocol, so it cannot carry the spec.',
      'Give a file or a URL.',
    );
  if (http === undefined && (sse || forwardHeaders))
    throw invalidSettingsError(`${sse ? '--sse' : '--forward-header'} needs --http.`, 'Add --http 3000.');
  const fixed: Settings = demo ?? (given === undefined ? {} : { spec: await specArgument(given) });
  const log = createLog(logLevel);
  const isLimited = http !== undefined || redis !== undefined || rateLimit || upstreamRateLimit;
  const shared = isLimited ? await (await import('../../http/shared.js')).openShared(first.settings, log) : undefined;
  const stores = shared?.stores ?? createMemoryStores(maxResponseBytes);
  const load = (resolved: Resolved, onLostPin?: ToolOptions['onLostPin']) =>
    loadOffering({ ...resolved, settings: { ...resolved.settings, ...fixed } }, stores, log, onLostPin);

  const loaded = await load(first);
  const live = new ReloadableState(loaded.offering, watch);
  const reload = async () => {
    const resolved = await resolveSettings(command);
    warnOfFixedSettings(first.settings, resolved.settings, log);
    // A pin must not keep an edit from hiding its operation.
    return load(resolved, (name) => log.warn(`The pinned tool for ${name} is left out, since that is not offered.`));
  };
  if (watch) (await import('../watch.js')).watch(loaded, reload, live, log);
  announce(loaded.offering, log);
  setTimeout(() => void loaded.offering.engine.saveCache(), SAVE_DELAY).unref();
  if (http !== undefined && shared)
    await (await import('../../http/listener.js')).serveHttp(first.settings, live, shared, log);
  else overStdio(live, shared, log);
}

/** A revoked key must not seem to be gone. */
function warnOfFixedSettings(running: Settings, edited: Settings, log: Log): void {
  const changed = settingsIn('HTTP').filter(({ key }) => String(running[key]) !== String(edited[key]));
  if (changed.length > 0)
    log.warn(`The change to ${changed.map(({ key }) => key).join(', ')} takes effect only after a restart.`);
}

async function loadOffering(
  resolved: Resolved,
  stores: Stores,
  log: Log,
  onLostPin: ToolOptions['onLostPin'],
): Promise<{ offering: ServerState; files: string[] }> {
  const { settings } = resolved;
  const files = [...resolved.files, ...(settings.instructions ? [settings.instructions] : [])];
  const advice = settings.instructions && (await readTextFile(settings.instructions, 'the instructions')).trim();
  if (advice && advice.length > MAX_ADVICE_LENGTH) {
    log.warn(
      `Only the first ${MAX_ADVICE_LENGTH} characters of ${settings.instructions} fit the server's instructions. The resource openapi://overview has the rest.`,
    );
  }
  const engine = await openEngine(resolved, log, { stores, onSourceRead: (place) => files.push(place) });
  return { offering: createServerState(engine, { ...settings, advice, onLostPin }), files };
}

function announce({ engine }: ServerState, log: Log): void {
  for (const { catalog, auth, policy } of engine.apis.all) {
    const writes = policy.readOnly
      ? 'Read-only.'
      : policy.confirm === 'off'
        ? 'Writes are sent WITHOUT confirmation.'
        : 'Writes need confirmation.';
    const origins = auth.destinations;
    const place =
      origins.length > 0
        ? `Credentials go only to ${origins.join(', ')}.`
        : 'The spec names no https server, so give --base-url to make calls with credentials.';
    log.info(
      `${catalog.name ? `${catalog.name}: ` : ''}${catalog.spec.title}, ${formatCount(catalog.entries.length, 'operation')}. ${writes} ${place}`,
    );
  }
}

function overStdio(live: ReloadableState, shared: Shared | undefined, log: Log): void {
  const host: McpServerOptions = {
    state: live,
    log,
    getCaller: () => ({ id: 'stdio', beforeRequest: shared?.limits.admitter('stdio') }),
    wrapToolCall: shared?.limits.around,
  };
  const transport = new StdioServerTransport(process.stdin, process.stdout, { maxBufferSize: MOST_MESSAGE_BYTES });
  serveStdio(() => notifyOfChanges(createServer(host), live), {
    transport,
    onerror: (error) => log.debug(error.message),
  });
  if (process.stdin.isTTY)
    log.info('Waiting for an MCP client on stdin. To look around yourself, try the explore command.');
  process.stdin.once('end', () => void Promise.all([live.current.engine.saveCache(), shared?.close()]));
}
