import type { Progress } from './call/context.js';
import type {
  BatchReply,
  ConfirmArguments,
  InvokeArguments,
  InvokeResult,
  ReadResultArguments,
  Reply,
  ResultPage,
} from './call/contract.js';
import type { Listing } from './catalog/listing.js';
import type { ListArguments, SearchArguments } from './engine/apis.js';
import { type Ask, confirmAsking } from './engine/confirm-asking.js';
import { Engine } from './engine/engine.js';
import type { ScoutOptions } from './engine/options.js';
import type { LinterOptions, LintResult } from './lint/contract.js';
import type { DescribeArguments, OperationSchema, SchemaPart } from './schema/describe.js';
import type { SearchResult } from './search/search.js';
import type { SpecInput } from './spec/source.js';

export { type ErrorCode, ScoutError } from './base/errors.js';
export type { Confirmation, Preview } from './call/contract.js';
export type { Hit } from './catalog/entries.js';
export type { ApiOptions } from './engine/options.js';
export type { Finding } from './lint/contract.js';
export type {
  BatchReply,
  ConfirmArguments,
  DescribeArguments,
  InvokeArguments,
  InvokeResult,
  LintResult,
  ListArguments,
  Listing,
  OperationSchema,
  ReadResultArguments,
  Reply,
  ResultPage,
  SchemaPart,
  ScoutOptions,
  SearchArguments,
  SearchResult,
};

export interface LintOptions extends LinterOptions {
  /** A file path, a URL, the text of a spec, or a parsed spec. */
  spec: SpecInput;
}

export async function lint({ spec, ...options }: LintOptions): Promise<LintResult> {
  const { Linter, resultOf } = await import('./lint/linter.js');
  return resultOf(await (await Linter.create(options)).lint(spec, options));
}

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** The tools as functions: the same arguments and the same results. A failure is thrown as a `ScoutError`. */
export interface Scout {
  search(args: SearchArguments): SearchResult;
  list(args?: ListArguments): Listing;
  describe(args: DescribeArguments & { path: string }): SchemaPart;
  describe(args: DescribeArguments & { path?: undefined }): OperationSchema;
  describe(args: DescribeArguments): OperationSchema | SchemaPart;
  /** Sends a read. A write is only previewed, and its token is for `confirm`. */
  invoke(args: InvokeArguments, options?: CallOptions): Promise<InvokeResult>;
  /** Sends a previewed write. With `ask`, a person has the last word. */
  confirm(args: ConfirmArguments, options?: CallOptions & { ask?: Ask }): Promise<Reply | BatchReply>;
  readResult(args: ReadResultArguments): Promise<ResultPage>;
}

export async function createScout(options: ScoutOptions): Promise<Scout> {
  const engine = await Engine.open(options, { nameOf: (key, api) => `the option ${api ? `apis.${api}.` : ''}${key}` });
  await engine.saveCache();
  const caller = ({ signal, onProgress }: CallOptions = {}) => ({ id: 'library', signal, onProgress });
  return {
    search: (args) => engine.search(args),
    list: (args) => engine.list(args),
    describe: ((args: DescribeArguments) => engine.describe(args)) as Scout['describe'],
    invoke: (args, call) => engine.invoke(args, caller(call)),
    confirm: (args, call) => confirmAsking(engine, args, caller(call), call?.ask),
    readResult: (args) => engine.readResult(args, caller()),
  };
}
