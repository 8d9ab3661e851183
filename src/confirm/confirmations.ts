import { isSecretName } from '../auth/secrets.js';
import { Deadline } from '../base/deadline.js';
import { ScoutError, toFailure } from '../base/errors.js';
import { toCanonicalJson } from '../base/exact-json.js';
import { createRandomId, sha256 } from '../base/hash.js';
import { truncate } from '../base/text.js';
import type { Api, Offered } from '../call/api.js';
import { batchJob } from '../call/batch.js';
import type { Caller, Services } from '../call/context.js';
import type {
  BatchReply,
  CallArguments,
  ConfirmArguments,
  InvokeArguments,
  InvokeResult,
  Reply,
} from '../call/contract.js';
import type { Job, Order, Settled } from '../call/job.js';
import { singleJob } from '../call/single.js';
import { Results, selectionOf } from '../reply/results.js';
import { type ConfirmedBy, loggedUrl } from '../store/audit-log.js';
import { Records } from '../store/store.js';
import { workflowJob } from '../workflow/run.js';
import { previewOf, questionOf } from './preview.js';

const TOKEN_SECONDS = 10 * 60;
const MOST_PAGES = 1000;

/** A stored preview. It holds no argument and no credential, only what tells whether a call is the same. */
interface Pending extends Settled {
  digest: string;
}

/** What the face knows of the person behind a caller. */
export interface Person {
  canBeAsked: boolean;
  /** The answer to an earlier `Question`. */
  answer?: { question: string; yes: boolean };
}

/** The face must put this to the person, and call again with the answer. */
export class Question {
  constructor(
    readonly id: string,
    readonly text: string,
  ) {}
}

export type Resolve = (name: string) => { api: Api; operation: Offered };

const START_AGAIN =
  'Nothing was sent. Call invoke_operation for a new preview, then confirm with its token and the same arguments.';

/** One caller's way to the APIs. Reads pass; a write passes only with the token of its own preview. */
export class Gate {
  private readonly previews: Records<Pending>;
  private readonly questions: Records<Pending>;

  constructor(
    private readonly resolve: Resolve,
    private readonly services: Services,
    private readonly caller: Caller,
  ) {
    this.previews = new Records(services.confirmations, 'ct', caller.id, TOKEN_SECONDS);
    this.questions = new Records(services.confirmations, 'ask', caller.id, TOKEN_SECONDS);
  }

  async invoke(args: InvokeArguments): Promise<InvokeResult> {
    const settled = settleNow();
    const { order, job } = await this.logRefusal(args, () => this.plan(args, settled, args.dry_run));
    if (args.dry_run) return previewOf(job, this.services.maxResultBytes);
    if (!order.operation.mutating) return this.run(order, job);
    if (order.api.policy.confirm === 'off') return this.run(order, job, 'off');
    const token = await this.previews.add({ ...settled, digest: digestOf(order, job) });
    const { method, url = '' } = job.requests[0] ?? {};
    const operation = order.api.catalog.qualify(order.operation.id);
    await this.services.audit?.note({
      event: 'preview',
      caller: this.caller.id,
      operation,
      ...(job.isSingle
        ? { method, url: loggedUrl(url, order.operation, order.api.catalog.spec) }
        : { count: job.requests.length }),
    });
    const expires = new Date(settled.now + TOKEN_SECONDS * 1000).toISOString().replace(/\.\d+/, '');
    return { confirmation: { token, ...previewOf(job, this.services.maxResultBytes), expires } };
  }

  /** What a call would send, whole. */
  async rehearse(args: CallArguments): Promise<Job> {
    return (await this.plan(args, settleNow(), true)).job;
  }

  async confirm(args: ConfirmArguments, person: Person): Promise<Reply | BatchReply | Question> {
    const admitted = await this.logRefusal(args, () => this.admit(args, person));
    return admitted instanceof Question ? admitted : this.run(admitted.order, admitted.job, admitted.by);
  }

  /** Asking spends the token, and the question is spent by its answer: one yes sends one write. */
  private async admit(args: ConfirmArguments, { canBeAsked, answer }: Person) {
    this.checkMayWrite();
    const pending = (await (answer ? this.questions.take(answer.question) : this.previews.get(args.token)))?.value;
    if (!pending) throw unknownToken();
    if (answer && !answer.yes)
      throw new ScoutError(
        'declined',
        'The person did not agree, so nothing was sent.',
        'Do not try again unless they ask for it.',
      );
    const { order, job } = await this.plan(args, pending).catch((error) => {
      throw error instanceof ScoutError ? otherCall(error.message) : error;
    });
    if (digestOf(order, job) !== pending.digest)
      throw otherCall('An argument, a header, a file or the spec has changed.');
    if (answer) return { order, job, by: 'human' as const };
    const mode = order.api.policy.confirm;
    if (mode === 'human' && !canBeAsked) {
      throw new ScoutError(
        'confirmation_unavailable',
        'This server needs a person to agree to each write, and this client cannot ask.',
        'Nothing was sent. Use a client that supports elicitation, or ask the user to change --confirm.',
      );
    }
    if (!(await this.previews.take(args.token))) throw unknownToken();
    if (!canBeAsked || mode === 'token') return { order, job, by: 'token' as const };
    return new Question(await this.questions.add(pending), questionOf(job, order.api.catalog.spec.title));
  }

  private checkMayWrite(): void {
    if (this.caller.writeRefusal)
      throw new ScoutError('forbidden', this.caller.writeRefusal, 'Nothing was sent. Reads still work.');
  }

  private async plan(args: CallArguments, settled: Settled, isDry = false): Promise<{ order: Order; job: Job }> {
    const order = { ...this.resolve(args.operation), args, settled, caller: this.caller, services: this.services };
    const { pages = 1, each, select } = args;
    if (order.operation.mutating && !isDry) this.checkMayWrite();
    if (pages < 1 || pages > MOST_PAGES)
      throw new ScoutError('invalid_arguments', `pages must be from 1 to ${MOST_PAGES}.`);
    if (pages > 1 && order.operation.mutating) {
      throw new ScoutError(
        'invalid_arguments',
        `${order.operation.id} is a write, so it is sent once and takes no pages.`,
        'If it only reads, search for a GET that does the same, or ask the user to pass --treat-as-read.',
      );
    }
    const selection = await selectionOf(select);
    const workflow = order.api.workflows.get(order.operation.id);
    if (workflow) return { order, job: await workflowJob(order, workflow, selection) };
    return { order, job: await (each ? batchJob(order, each, selection) : singleJob(order, selection)) };
  }

  private run({ api }: Order, job: Job, confirmed?: ConfirmedBy): Promise<Reply | BatchReply> {
    const { services, caller } = this;
    return Deadline.run(api.policy.timeout, caller.signal, (deadline) =>
      job.run({ services, caller, deadline, confirmed, results: new Results(services, caller.id) }),
    );
  }

  private async logRefusal<Result>(args: CallArguments, work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      await this.services.audit?.note({
        event: 'refused',
        caller: this.caller.id,
        operation: truncate(args.operation, 300),
        error: toFailure(error).code,
      });
      throw error;
    }
  }
}

function settleNow(): Settled {
  return { now: Date.now(), seed: createRandomId('seed') };
}

function digestOf({ api, operation, caller }: Order, job: Job): string {
  // A forwarded credential may be renewed under a preview. A forwarded tenant may not change.
  const forwarded = Object.entries(api.upstream.forwardedOf(caller.headers)).filter(([name]) => !isSecretName(name));
  return sha256(
    toCanonicalJson([api.fingerprint(), api.catalog.qualify(operation.id), job.isSingle, job.identity, forwarded]),
  );
}

function unknownToken(): ScoutError {
  return new ScoutError(
    'confirmation_invalid',
    'The token is unknown, used or expired.',
    'Nothing was sent by this call. If the write is still wanted, call invoke_operation for a new preview.',
  );
}

function otherCall(reason: string): ScoutError {
  return new ScoutError('confirmation_invalid', `This is not the call that was previewed. ${reason}`, START_AGAIN);
}
