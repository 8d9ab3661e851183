import { stat } from 'node:fs/promises';
import { DiskCache, getDefaultCacheDir } from '../base/disk-cache.js';
import { invalidSettingsError, ScoutError } from '../base/errors.js';
import type { Api } from '../call/api.js';
import type { Caller, Services } from '../call/context.js';
import type {
  BatchReply,
  ConfirmArguments,
  InvokeArguments,
  InvokeResult,
  ReadResultArguments,
  Reply,
  ResultPage,
} from '../call/contract.js';
import type { Listing } from '../catalog/listing.js';
import { Gate, type Person, type Question } from '../confirm/confirmations.js';
import { Results } from '../reply/results.js';
import {
  type DescribeArguments,
  describeOperation,
  describePart,
  type OperationSchema,
  readFormat,
  type SchemaPart,
} from '../schema/describe.js';
import type { SearchResult } from '../search/search.js';
import { AuditLog } from '../store/audit-log.js';
import { Files } from '../store/files.js';
import { MemoryStore } from '../store/store.js';
import { settingsByApi } from './api-settings.js';
import { Apis, type ListArguments, type SearchArguments } from './apis.js';
import { readArguments, SIGNATURES } from './arguments.js';
import { openApi, type Surroundings } from './open-api.js';
import type { ScoutOptions } from './options.js';

const MEGABYTE = 1024 * 1024;
const DEFAULT_RESULT_BYTES = 20_000;
const LEAST_RESULT_BYTES = 1000;
const DEFAULT_RESPONSE_BYTES = 32 * MEGABYTE;
const MOST_RESPONSE_BYTES = 256 * MEGABYTE;

export type Stores = Pick<Services, 'confirmations' | 'cursors' | 'results'>;

/** What a face adds to the user's options. */
export interface Face extends Pick<Surroundings, 'onStage' | 'secrets' | 'onPlace'> {
  /** Words a setting as this face's user writes it. */
  nameOf: (key: string, api?: string) => string;
  stores?: Stores;
  /** APIs whose settings could not be read, with the reason. */
  unavailable?: Map<string, ScoutError>;
}

export function memoryStores(maxResponseBytes = DEFAULT_RESPONSE_BYTES): Stores {
  return {
    confirmations: new MemoryStore(16 * MEGABYTE),
    cursors: new MemoryStore(8 * MEGABYTE),
    results: new MemoryStore(4 * Math.max(maxResponseBytes, DEFAULT_RESPONSE_BYTES)),
  };
}

/** The six tools, for any face: MCP, the terminal or the library. */
export class Engine {
  private constructor(
    readonly apis: Apis,
    readonly services: Services,
    /** Writes what was compiled to the cache. A face calls it when that holds nobody up. */
    readonly saveCache: () => Promise<unknown>,
  ) {}

  static async open(options: ScoutOptions, face: Face): Promise<Engine> {
    const warn = options.onWarning ?? (() => {});
    const services = await servicesOf(options, face, warn);
    const cache = options.cacheDir === false ? undefined : new DiskCache(options.cacheDir ?? getDefaultCacheDir());
    const settings = settingsByApi(options, face.nameOf);
    const loaded = new Map<string, Api>();
    const failed = new Map<string, ScoutError>();
    const saves: (() => Promise<void>)[] = [];
    for (const [key, own] of settings) {
      const name = settings.size > 1 ? key : undefined;
      try {
        const refusal = face.unavailable?.get(key);
        if (refusal) throw refusal;
        const { api, save } = await openApi(own, {
          ...face,
          name,
          cache,
          warn: (message) => warn(name ? `${name}: ${message}` : message),
          nameOf: (setting) => face.nameOf(setting, name),
        });
        loaded.set(key, api);
        if (save) saves.push(save);
      } catch (error) {
        if (!(error instanceof ScoutError) || name === undefined) throw error;
        warn(`${name} is left out. ${error.message} ${error.hint ?? ''}`.trim());
        failed.set(key, error);
      }
    }
    if (loaded.size === 0)
      throw invalidSettingsError(
        'None of the APIs could be loaded.',
        [...failed].map(([name, error]) => `${name}: ${error.message}`).join(' '),
      );
    const reasons = new Map([...failed].map(([name, error]) => [name, error.message]));
    return new Engine(new Apis(loaded, reasons), services, () => Promise.all(saves.map((save) => save())));
  }

  search(given: unknown): SearchResult {
    return this.apis.search(readArguments<SearchArguments>(given, SIGNATURES.search));
  }

  list(given: unknown): Listing {
    return this.apis.list(readArguments<ListArguments>(given, SIGNATURES.list));
  }

  describe(given: unknown): OperationSchema | SchemaPart {
    const args = readArguments<DescribeArguments>(given, SIGNATURES.describe);
    const format = readFormat(args.format);
    const {
      api: { catalog },
      operation,
    } = this.apis.resolve(args.operation);
    const noted = { ...catalog.idSources().noted(operation, catalog.qualify), id: catalog.qualify(operation.id) };
    return args.path === undefined
      ? describeOperation(catalog.spec, noted, format)
      : describePart(catalog.spec, noted, args.path, format, args.cursor);
  }

  gate(caller: Caller): Gate {
    return new Gate((name) => this.apis.resolve(name), this.services, caller);
  }

  async invoke(given: unknown, caller: Caller): Promise<InvokeResult> {
    return this.gate(caller).invoke(readArguments<InvokeArguments>(given, SIGNATURES.invoke));
  }

  async confirm(given: unknown, caller: Caller, person: Person): Promise<Reply | BatchReply | Question> {
    return this.gate(caller).confirm(readArguments<ConfirmArguments>(given, SIGNATURES.confirm), person);
  }

  async readResult(given: unknown, caller: Caller): Promise<ResultPage> {
    return new Results(this.services, caller.id).read(readArguments<ReadResultArguments>(given, SIGNATURES.readResult));
  }
}

async function servicesOf(
  options: ScoutOptions,
  { stores, nameOf }: Face,
  warn: (message: string) => void,
): Promise<Services> {
  const {
    filesDir,
    auditLog,
    maxResultBytes = DEFAULT_RESULT_BYTES,
    maxResponseBytes = DEFAULT_RESPONSE_BYTES,
  } = options;
  if (!(maxResultBytes >= LEAST_RESULT_BYTES))
    throw invalidSettingsError(`${nameOf('maxResultBytes')} must be at least ${LEAST_RESULT_BYTES}.`);
  if (!(maxResponseBytes >= 1 && maxResponseBytes <= MOST_RESPONSE_BYTES))
    throw invalidSettingsError(`${nameOf('maxResponseBytes')} must be from 1 to ${MOST_RESPONSE_BYTES}.`);
  if (filesDir !== undefined && !(await stat(filesDir).catch(() => undefined))?.isDirectory()) {
    throw invalidSettingsError(`${filesDir} is not a folder.`, `Create it, or correct ${nameOf('filesDir')}.`);
  }
  const audit = auditLog === undefined ? undefined : new AuditLog(auditLog, warn);
  await audit?.check();
  return {
    ...(stores ?? memoryStores(maxResponseBytes)),
    files: new Files(filesDir),
    audit,
    maxResultBytes,
    maxResponseBytes,
  };
}
