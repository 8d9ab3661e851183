import { existsSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { invalidSettingsError } from '../base/errors.js';
import { createLog, type Log } from '../base/log.js';
import { escapeControlCharacters } from '../base/text.js';
import { Engine } from '../engine/engine.js';
import type { HostOptions } from '../engine/options.js';
import { type Resolved, resolveSettings } from './settings/resolve.js';
import { type Settings, settingName, settingsIn } from './settings/table.js';

const NOT_FOR_THE_ENGINE = ['logLevel', ...settingsIn('Server', 'HTTP', 'Lint').map(({ key }) => key)];

/** A line that says what a long load is doing, for a person at a terminal. */
function showStage(stage: string): void {
  process.stderr.write(
    `\r\x1b[K${stage && `${escapeControlCharacters(stage).slice(-(process.stderr.columns || 80) + 2)}…`}`,
  );
}

export async function openEngine(
  { settings, secrets, unavailable }: Resolved,
  log: Log,
  face: Partial<HostOptions> = {},
): Promise<Engine> {
  const options = Object.fromEntries(Object.entries(settings).filter(([key]) => !NOT_FOR_THE_ENGINE.includes(key)));
  const onStage = process.stderr.isTTY && settings.logLevel !== 'silent' ? showStage : undefined;
  try {
    return await Engine.open(
      { ...options, onWarning: log.warn },
      { formatSettingName: settingName, secrets, unavailable, onStage, ...face },
    );
  } finally {
    onStage?.('');
  }
}

export function specArgument(text: string): Promise<Buffer> | string {
  return text === '-' ? buffer(process.stdin) : text;
}

export interface Session {
  engine: Engine;
  /** The arguments after the spec. */
  words: string[];
}

/**
 * Runs a command on an engine. Its first argument is the spec, unless the settings name one and it does not look like one.
 * The cache is written after the answer is out.
 */
export async function withEngine(
  command: Command,
  overrides: Settings,
  work: (session: Session) => void | Promise<void>,
): Promise<void> {
  const resolved = await resolveSettings(command);
  const { settings } = resolved;
  const [first = '', ...rest] = command.args;
  const looksLikeSpec =
    first === '-' ||
    /^https?:\/\/.*\.(?:json|ya?ml)(?:\?|$)/i.test(first) ||
    (/\.\w+$/.test(first) && existsSync(first));
  const hasSpec = looksLikeSpec || (first !== '' && settings.spec === undefined && settings.apis === undefined);
  const usage = `Usage: openapi-scout ${command.name()} ${command.usage()}`;
  if (hasSpec && /^\w+$/.test(first) && !existsSync(first))
    throw invalidSettingsError(`Cannot read ${first}: there is no such file.`, usage);
  if (hasSpec) settings.spec = await specArgument(first);
  if (settings.spec === undefined && settings.apis === undefined) {
    throw invalidSettingsError('No spec was given.', usage);
  }
  const engine = await openEngine(
    { ...resolved, settings: { ...settings, ...overrides } },
    createLog(settings.logLevel),
  );
  try {
    await work({ engine, words: hasSpec ? rest : command.args });
  } finally {
    await engine.saveCache();
  }
}
