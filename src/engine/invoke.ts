import { Deadline } from '../base/deadline.js';
import { ScoutError, toFailure } from '../base/errors.js';
import { createRandomId } from '../base/hash.js';
import { truncate } from '../base/text.js';
import type { CallableOperation } from '../call/api.js';
import type { CallArguments } from '../call/arguments.js';
import { prepareBatchJob } from '../call/batch.js';
import type { BatchReply } from '../call/batch-reply.js';
import type { Caller, FixedValues, Services } from '../call/context.js';
import { type Job, type JobRequests, prepareSingleJob } from '../call/job.js';
import { type Confirmation, Confirmations } from '../confirm/confirmations.js';
import { createPreview, type Preview } from '../confirm/preview.js';
import { type Person, Question } from '../confirm/question.js';
import type { Reply } from '../reply/reply.js';
import { parseSelection } from '../reply/results.js';
import type { ConfirmedBy } from '../store/audit-log.js';
import { prepareWorkflowJob } from '../workflow/job.js';
import type { Apis } from './apis.js';

const MAX_PAGES = 1000;

export interface InvokeArguments extends CallArguments {
  dry_run?: boolean;
}

export interface ConfirmArguments extends CallArguments {
  token: string;
}

export type InvokeResult = Reply | BatchReply | Preview | { confirmation: Confirmation };

/** Decides what happens to one caller's tool call: a read is sent, and a write waits for its confirmation. */
export class Invoker {
  private readonly confirmations: Confirmations;

  constructor(
    private readonly apis: Apis,
    private readonly services: Services,
    private readonly caller: Caller,
  ) {
    this.confirmations = new Confirmations(services, caller);
  }

  /** The `invoke_operation` tool. */
  async invoke(args: InvokeArguments): Promise<InvokeResult> {
    const job = await this.auditRefusal(args, () => this.prepareJob(args, createFixedValues(), args.dry_run));

    if (args.dry_run) return createPreview(job, this.services.maxResultBytes);
    if (!job.operation.mutating) return this.runJob(job);
    if (job.context.api.policy.confirm === 'off') return this.runJob(job, 'off');
    return { confirmation: await this.confirmations.create(job) };
  }

  /** The `confirm_operation` tool. */
  async confirm(args: ConfirmArguments, person: Person): Promise<Reply | BatchReply | Question> {
    const approval = await this.auditRefusal(args, () => {
      this.checkMayWrite();
      return this.confirmations.approve(args.token, person, (fixed) => this.prepareJob(args, fixed));
    });

    if (approval instanceof Question) return approval;
    return this.runJob(approval.job, approval.confirmedBy);
  }

  /** What a call would send, with nothing cut. */
  async dryRun(args: CallArguments): Promise<JobRequests> {
    return this.prepareJob(args, createFixedValues(), true);
  }

  private async prepareJob(args: CallArguments, fixed: FixedValues, isDryRun = false): Promise<Job> {
    const { api, operation } = this.apis.resolve(args.operation);
    if (operation.mutating && !isDryRun) this.checkMayWrite();
    checkPages(args, operation);

    const selection = await parseSelection(args.select);
    const context = { api, caller: this.caller, services: this.services, ...fixed };
    const workflow = api.workflows.get(operation.id);
    if (workflow) return prepareWorkflowJob(context, operation, workflow, args, selection);
    if (args.each) return prepareBatchJob(context, operation, args, selection);
    return prepareSingleJob(context, operation, args, selection);
  }

  private runJob(job: Job, confirmedBy?: ConfirmedBy): Promise<Reply | BatchReply> {
    const { timeoutSeconds } = job.context.api.policy;
    return Deadline.run(timeoutSeconds, this.caller.signal, (deadline) => job.run({ deadline, confirmedBy }));
  }

  private checkMayWrite(): void {
    const { writeRefusal } = this.caller;
    if (writeRefusal) throw new ScoutError('forbidden', writeRefusal, 'Nothing was sent. Reads still work.');
  }

  /** Runs the checks that come before sending. If one fails, the audit log gets a `refused` line. */
  private async auditRefusal<Result>(args: CallArguments, runChecks: () => Promise<Result>): Promise<Result> {
    try {
      return await runChecks();
    } catch (error) {
      await recordRefusal(this.services, this.caller, args.operation, error);
      throw error;
    }
  }
}

export async function recordRefusal(
  { audit }: Services,
  caller: Caller,
  operation: string,
  error: unknown,
): Promise<void> {
  const { code } = toFailure(error);
  await audit?.record({ event: 'refused', caller: caller.id, operation: truncate(operation, 300), error: code });
}

function createFixedValues(): FixedValues {
  return { now: Date.now(), seed: createRandomId('seed') };
}

function checkPages({ pages = 1 }: CallArguments, operation: CallableOperation): void {
  if (pages < 1 || pages > MAX_PAGES) {
    throw new ScoutError('invalid_arguments', `pages must be from 1 to ${MAX_PAGES}.`);
  }
  if (pages > 1 && operation.mutating) {
    throw new ScoutError(
      'invalid_arguments',
      `${operation.id} is a write, so it is sent once and takes no pages.`,
      'If it only reads, search for a GET that does the same, or ask the user to pass --treat-as-read.',
    );
  }
}
