import { isSecretName } from '../auth/secrets.js';
import { ScoutError } from '../base/errors.js';
import { toCanonicalJson } from '../base/exact-json.js';
import { sha256 } from '../base/hash.js';
import { describeRequest } from '../call/audit.js';
import type { Caller, FixedValues, Services } from '../call/context.js';
import type { Job } from '../call/job.js';
import type { ConfirmedBy } from '../store/audit-log.js';
import { Records } from '../store/records.js';
import { createPreview, type Preview } from './preview.js';
import { formatQuestion, type Person, Question } from './question.js';

const TOKEN_LIFETIME_SECONDS = 10 * 60;

/** The preview of a write, with the token that confirms it. */
export type Confirmation = Preview & {
  token: string;
  /** An ISO time. */
  expires: string;
};

/** What is stored for a token. It holds no argument and no credential, only a hash to recognize the call by. */
interface PendingWrite extends FixedValues {
  digest: string;
}

export interface Approval {
  job: Job;
  confirmedBy: ConfirmedBy;
}

/** Prepares the job again, from the arguments of `confirm_operation` and the values that the preview fixed. */
type PrepareAgain = (fixed: FixedValues) => Promise<Job>;

/**
 * Gives out one caller's confirmation tokens, and takes them back.
 *
 * Each approval sends a write once. A token is removed atomically when it is used. If the person must be asked, the
 * token is exchanged for a question, which is removed in the same way by its answer. The question needs a record of
 * its own, because a client can replay an answer.
 */
export class Confirmations {
  private readonly tokens: Records<PendingWrite>;
  private readonly questions: Records<PendingWrite>;

  constructor(
    private readonly services: Services,
    caller: Caller,
  ) {
    const store = services.stores.confirmations;
    this.tokens = new Records(store, 'ct', caller.id, TOKEN_LIFETIME_SECONDS);
    this.questions = new Records(store, 'ask', caller.id, TOKEN_LIFETIME_SECONDS);
  }

  /** Previews a write. Nothing is sent. */
  async create(job: Job): Promise<Confirmation> {
    const { now, seed } = job.context;
    const token = await this.tokens.add({ now, seed, digest: hashJob(job) });
    await this.auditPreview(job);

    const expires = new Date(now + TOKEN_LIFETIME_SECONDS * 1000).toISOString().replace(/\.\d+/, '');
    return { token, ...createPreview(job, this.services.maxResultBytes), expires };
  }

  /** Returns the approved job, or a question that the person must answer first. Otherwise it throws. */
  async approve(token: string, person: Person, prepareAgain: PrepareAgain): Promise<Approval | Question> {
    if (person.answer) return this.approveByAnswer(person.answer, prepareAgain);

    // The token is only read here, so that it survives a mistake in the arguments.
    const pending = (await this.tokens.get(token))?.value;
    if (!pending) throw unknownTokenError();
    const job = await prepareSameJob(pending, prepareAgain);

    const { policy, catalog } = job.context.api;
    if (policy.confirm === 'human' && !person.canBeAsked) throw cannotAskError();

    const wasStillUnused = await this.tokens.take(token);
    if (!wasStillUnused) throw unknownTokenError();
    if (policy.confirm === 'token' || !person.canBeAsked) return { job, confirmedBy: 'token' };
    return new Question(await this.questions.add(pending), formatQuestion(job, catalog.spec.title));
  }

  private async approveByAnswer(answer: NonNullable<Person['answer']>, prepareAgain: PrepareAgain): Promise<Approval> {
    const pending = (await this.questions.take(answer.questionId))?.value;
    if (!pending) throw unknownTokenError();
    if (!answer.isYes) {
      throw new ScoutError(
        'declined',
        'The person did not agree, so nothing was sent.',
        'Do not try again unless they ask for it.',
      );
    }
    return { job: await prepareSameJob(pending, prepareAgain), confirmedBy: 'human' };
  }

  private async auditPreview({ kind, context, operation, requests }: Job): Promise<void> {
    const { audit } = this.services;
    const [first] = requests;
    if (!audit || !first) return;

    const { method, url, ...common } = describeRequest(context, operation, first);
    const target = kind === 'single' ? { method, url } : { count: requests.length };
    await audit.record({ event: 'preview', ...common, ...target });
  }
}

/** Throws unless the arguments give exactly the job that was previewed. */
async function prepareSameJob({ now, seed, digest }: PendingWrite, prepareAgain: PrepareAgain): Promise<Job> {
  const job = await prepareAgain({ now, seed }).catch((error) => {
    throw error instanceof ScoutError ? differentCallError(error.message).withCause(error) : error;
  });
  if (hashJob(job) !== digest) throw differentCallError('An argument, a header, a file or the spec has changed.');
  return job;
}

function hashJob({ kind, context: { api, caller }, operation, identity }: Job): string {
  // A forwarded credential may be renewed between the preview and the confirmation, so only its name counts. Without
  // the name, a write could go out with the server's own credential. A forwarded tenant may not change at all.
  const forwarded = Object.entries(api.auth.pickForwardedHeaders(caller.headers));
  const boundHeaders = forwarded.map(([name, value]) => (isSecretName(name) ? name : [name, value]));
  return sha256(
    toCanonicalJson([api.getFingerprint(), api.catalog.qualify(operation.id), kind, identity, boundHeaders]),
  );
}

function unknownTokenError(): ScoutError {
  return new ScoutError(
    'confirmation_invalid',
    'The token is unknown, used or expired.',
    'Nothing was sent by this call. If the write is still wanted, call invoke_operation for a new preview.',
  );
}

function differentCallError(reason: string): ScoutError {
  return new ScoutError(
    'confirmation_invalid',
    `This is not the call that was previewed. ${reason}`,
    'Nothing was sent. Call invoke_operation for a new preview, then confirm with its token and the same arguments.',
  );
}

function cannotAskError(): ScoutError {
  return new ScoutError(
    'confirmation_unavailable',
    'This server needs a person to agree to each write, and this client cannot ask.',
    'Nothing was sent. Use a client that supports elicitation, or ask the user to change --confirm.',
  );
}
