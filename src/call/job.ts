import type { ShownRequest } from '../auth/api-auth.js';
import type { Api, Offered } from './api.js';
import type { Run } from './call.js';
import type { Caller, Services } from './context.js';
import type { BatchReply, CallArguments, Reply } from './contract.js';

/** What is settled at a preview, and stays the same when the call is confirmed. */
export interface Settled {
  now: number;
  /** Idempotency keys are made from it. */
  seed: string;
}

export interface Order {
  api: Api;
  operation: Offered;
  args: CallArguments;
  settled: Settled;
  caller: Caller;
  services: Services;
}

/** A single call, a batch or a workflow: checked, and ready to be shown or run. */
export interface Job {
  /** Equal for jobs that would send the same. */
  identity: unknown;
  requests: (ShownRequest & { step?: string })[];
  /** The exact bodies of those requests, where they are known. */
  bodies?: (Buffer | undefined)[];
  isSingle: boolean;
  note?: string;
  run(run: Run): Promise<Reply | BatchReply>;
}
