import { ScoutError } from '../base/errors.js';
import { parseExact, stringifyExact } from '../base/exact-json.js';
import type { Caller, Services } from '../call/context.js';
import type { ConfirmedBy } from '../store/audit-log.js';
import { Records } from '../store/records.js';
import type { Proposal } from './proposal.js';
import { type Person, Question } from './question.js';
import { createSummary, MAX_SUMMARY_LENGTH } from './summary.js';

const TOKEN_LIFETIME_SECONDS = 10 * 60;

/** What every preview of a write has. */
export interface Ticket {
  token: string;
  /** One line that says what will be sent. Pass it to `confirm` with the token. */
  summary: string;
  /** An ISO time. */
  expires: string;
}

/** What is stored for a token. It holds no credential. */
interface PendingWrite {
  /** The JSON of what is needed to prepare the writes again. */
  source: string;
  digest: string;
  summary: string;
}

/** What a caller passes to confirm. Without a summary, it has repeated the arguments. */
export interface Claim {
  token: string;
  summary?: string;
}

export interface Approval<Prepared> {
  proposal: Prepared;
  confirmedBy: ConfirmedBy;
  summary: string;
}

/**
 * Gives out one caller's confirmation tokens, and takes them back. A `Source` is the stored form of some writes.
 *
 * Each approval sends its writes once. A token is removed atomically when it is used. If the person must be asked, the
 * token is exchanged for a question, which is removed in the same way by its answer. The question needs a record of
 * its own, because a client can replay an answer.
 */
export class Confirmations<Source> {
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

  /** Stores some writes until they are confirmed. Nothing is sent. */
  async create(source: Source, proposal: Proposal): Promise<Ticket> {
    const summary = createSummary(proposal.requests, Math.min(MAX_SUMMARY_LENGTH, this.services.maxResultBytes / 5));
    const expires = new Date(Date.now() + TOKEN_LIFETIME_SECONDS * 1000).toISOString().replace(/\.\d+/, '');
    const token = await this.tokens.add({ source: stringifyExact(source), digest: proposal.digest, summary });

    for (const event of proposal.listAuditEvents()) await this.services.audit?.record(event);
    return { token, summary, expires };
  }

  /**
   * Returns the approved writes, or a question that the person must answer first. Otherwise it throws.
   * `prepareAgain` must give the same requests as at the preview.
   */
  async approve<Prepared extends Proposal>(
    claim: Claim,
    { canBeAsked, answer }: Person,
    prepareAgain: (source: Source) => Promise<Prepared>,
  ): Promise<Approval<Prepared> | Question> {
    // The token is only read here, so that it survives a mistake in the summary or the arguments.
    const record = answer ? await this.questions.take(answer.questionId) : await this.tokens.get(claim.token);
    if (!record) throw new UnknownTokenError();
    if (answer && !answer.isYes) throw declinedError();

    const pending = record.value;
    const { summary } = pending;
    if (claim.summary !== undefined && claim.summary.trim() !== summary) throw wrongSummaryError();
    const proposal = await prepareSame(pending, prepareAgain);
    if (answer) return { proposal, confirmedBy: 'human', summary };
    if (proposal.mode === 'human' && !canBeAsked) throw cannotAskError();

    const wasStillUnused = await this.tokens.take(claim.token);
    if (!wasStillUnused) throw new UnknownTokenError();
    if (proposal.mode === 'token' || !canBeAsked) return { proposal, confirmedBy: 'token', summary };
    return new Question(await this.questions.add(pending), proposal.formatQuestion());
  }
}

export class UnknownTokenError extends ScoutError {
  constructor() {
    super(
      'confirmation_invalid',
      'The token is unknown, used or expired.',
      'Nothing was sent by this call. If the write is still wanted, get a new preview.',
    );
  }
}

/** Throws unless the writes are exactly those that were previewed. */
async function prepareSame<Source, Prepared extends Proposal>(
  { source, digest }: PendingWrite,
  prepareAgain: (source: Source) => Promise<Prepared>,
): Promise<Prepared> {
  const proposal = await prepareAgain(parseExact(source) as Source).catch((error) => {
    if (!(error instanceof ScoutError) || error.code === 'confirmation_invalid') throw error;
    throw differentCallError(error.message).withCause(error);
  });
  if (proposal.digest !== digest) throw differentCallError('An argument, a header, a file or the spec has changed.');
  return proposal;
}

function wrongSummaryError(): ScoutError {
  return new ScoutError(
    'confirmation_invalid',
    'This is not the summary of the preview that the token belongs to.',
    'Nothing was sent, and the token still works. Copy confirmation.summary exactly.',
  );
}

function declinedError(): ScoutError {
  return new ScoutError(
    'declined',
    'The person did not agree, so nothing was sent.',
    'Do not try again unless they ask for it.',
  );
}

function differentCallError(reason: string): ScoutError {
  return new ScoutError(
    'confirmation_invalid',
    `This is not the call that was previewed. ${reason}`,
    'Nothing was sent. Get a new preview, then confirm with its token and summary.',
  );
}

function cannotAskError(): ScoutError {
  return new ScoutError(
    'confirmation_unavailable',
    'This server needs a person to agree to each write, and this client cannot ask.',
    'Nothing was sent. Use a client that supports elicitation, or ask the user to change --confirm.',
  );
}
