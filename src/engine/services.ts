import { stat } from 'node:fs/promises';
import { invalidSettingsError } from '../base/errors.js';
import { MEGABYTE } from '../base/sizes.js';
import type { Services } from '../call/context.js';
import { AuditLog } from '../store/audit-log.js';
import { createMemoryStores } from '../store/store.js';
import type { HostOptions, ScoutOptions } from './options.js';

const DEFAULT_RESULT_BYTES = 20_000;
const MIN_RESULT_BYTES = 1000;
const DEFAULT_RESPONSE_BYTES = 32 * MEGABYTE;
const MAX_RESPONSE_BYTES = 256 * MEGABYTE;

/** Checks the options that belong to the whole server, and sets up what its calls share. */
export async function createServices(options: ScoutOptions, host: HostOptions): Promise<Services> {
  const { filesDir, maxResultBytes = DEFAULT_RESULT_BYTES, maxResponseBytes = DEFAULT_RESPONSE_BYTES } = options;
  const { formatSettingName } = host;

  // The comparisons are negated, so that NaN fails too.
  if (!(maxResultBytes >= MIN_RESULT_BYTES)) {
    throw invalidSettingsError(`${formatSettingName('maxResultBytes')} must be at least ${MIN_RESULT_BYTES}.`);
  }
  if (!(maxResponseBytes >= 1 && maxResponseBytes <= MAX_RESPONSE_BYTES)) {
    throw invalidSettingsError(`${formatSettingName('maxResponseBytes')} must be from 1 to ${MAX_RESPONSE_BYTES}.`);
  }
  if (filesDir !== undefined) await checkFolder(filesDir, formatSettingName('filesDir'));

  const warn = (message: string) => options.onWarning?.(message);
  const audit = options.auditLog === undefined ? undefined : new AuditLog(options.auditLog, warn);
  await audit?.checkWritable();

  const stores = host.stores ?? createMemoryStores(maxResponseBytes);
  return { stores, audit, filesDir, maxResultBytes, maxResponseBytes };
}

async function checkFolder(path: string, settingName: string): Promise<void> {
  const notFolderError = () =>
    invalidSettingsError(`${path} is not a folder.`, `Create it, or correct ${settingName}.`);
  const stats = await stat(path).catch((error) => {
    throw notFolderError().withCause(error);
  });
  if (!stats.isDirectory()) throw notFolderError();
}
