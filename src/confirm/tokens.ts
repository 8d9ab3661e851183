import { createRandomId } from '../base/hash.js';
import { Records } from '../store/records.js';
import { RUN_LIFETIME_SECONDS } from '../store/runs.js';
import type { Store } from '../store/store.js';

// The life of a token:
//
//   previewed ──> asked ──> sending ──> done
//       └───────────┴─────> declined
//
// Asking the person does not spend a token, because a client may repeat that round. Only the answer spends it.
// From "sending" on, the state is that of a run (see store/runs.ts), which also keeps the outcome.

const TOKEN_LIFETIME_SECONDS = 10 * 60;
/** A person who is asked at the last moment still has this long to answer. */
const ANSWER_SECONDS = 10 * 60;

/** What is stored for a token. It holds no credential. */
export interface PendingWrite {
  /** The JSON of what is needed to prepare the writes again. */
  source: string;
  digest: string;
  summary: string;
}

export interface OpenToken extends PendingWrite {
  /** An answer must bring this back. It is told only with the question. */
  questionId: string;
  wasAsked: boolean;
}

/** What a token was spent on. */
export type TokenUse = { kind: 'declined' } | { kind: 'call' | 'plan'; time: number };

/** One caller's tokens. Each state is a record of its own, so that a slow replica can never undo a later state. */
export class Tokens {
  private readonly previews: Records<PendingWrite & { questionId: string; expires: number }>;
  private readonly questions: Records<true>;
  private readonly sendings: Records<TokenUse>;
  private readonly refusals: Records<TokenUse>;

  constructor(store: Store, callerId: string) {
    this.previews = new Records(store, 'ct', callerId, TOKEN_LIFETIME_SECONDS + ANSWER_SECONDS);
    this.questions = new Records(store, 'ask', callerId, ANSWER_SECONDS);
    this.sendings = new Records(store, 'sending', callerId, RUN_LIFETIME_SECONDS);
    this.refusals = new Records(store, 'declined', callerId, RUN_LIFETIME_SECONDS);
  }

  /** `expires` is in milliseconds since 1970. */
  async create(pending: PendingWrite): Promise<{ token: string; expires: number }> {
    const expires = Date.now() + TOKEN_LIFETIME_SECONDS * 1000;
    const token = await this.previews.add({ ...pending, questionId: createRandomId('ask'), expires });
    return { token, expires };
  }

  /** Returns undefined for a token that is unknown, spent or expired. */
  async findOpen(token: string): Promise<OpenToken | undefined> {
    const [preview, question] = await Promise.all([this.previews.get(token), this.questions.get(token)]);
    if (!preview) return undefined;

    const wasAsked = question !== undefined;
    return wasAsked || Date.now() < preview.value.expires ? { ...preview.value, wasAsked } : undefined;
  }

  markAsked(token: string): Promise<void> {
    return this.questions.set(token, true);
  }

  /** Spends a token on its writes. If callers race, only one of them gets true. */
  async spend(token: string, kind: 'call' | 'plan'): Promise<boolean> {
    // The mark comes first. Then there is no moment at which the token is gone and nothing says why.
    await this.sendings.set(token, { kind, time: Date.now() });
    return (await this.previews.take(token)) !== undefined;
  }

  /** Spends a token on a no. It returns false if the token was already spent, perhaps on a yes. */
  async decline(token: string): Promise<boolean> {
    if (!(await this.previews.take(token))) return false;
    // The mark comes last, because it promises that nothing was sent.
    await this.refusals.set(token, { kind: 'declined' });
    return true;
  }

  /** Removes the mark of a token whose writes have ended. */
  async forgetUse(token: string): Promise<void> {
    await this.sendings.take(token);
  }

  async findUse(token: string): Promise<TokenUse | undefined> {
    const record = (await this.refusals.get(token)) ?? (await this.sendings.get(token));
    return record?.value;
  }
}
