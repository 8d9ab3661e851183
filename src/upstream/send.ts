import type { Forwarded, Upstream } from '../auth/api-auth.js';
import { type Secrets, secretsAmong } from '../auth/secrets.js';
import type { Deadline } from '../base/deadline.js';
import { ScoutError } from '../base/errors.js';
import { mapValues } from '../base/json.js';
import { isLoopback, isWebUrl, tryDecodeUri } from '../base/paths.js';
import type { Operation } from '../catalog/operation.js';
import type { HttpRequest } from '../request/build.js';
import { askedDelay, backoff, isRateLimit, PASSING_STATUSES } from './backoff.js';
import { sendOnce } from './send-once.js';
import { isSuccess, NetworkFailure, type Received, redirectOf, stopped, type Wire } from './wire.js';

const MOST_ATTEMPTS = 4;
const MOST_REDIRECTS = 5;
/** The server errors that say that nothing was done. */
const REFUSALS = [501, 505];

export interface Sending {
  operation: Operation;
  deadline: Deadline;
  forwarded: Forwarded;
  mostBytes: number;
  /** Whether the request carries a key under which the API applies a write only once. */
  hasIdempotencyKey: boolean;
  /** Called before each request, and throws if it may not be sent. */
  admit: () => Promise<void>;
  /** Throws if a read may not go on to this place on the API's own origin. */
  checkTarget: (url: URL) => void;
}

export interface Answer extends Received {
  /** Where it came from, without credentials. */
  url: URL;
  /** Whether that is elsewhere, after a redirect. */
  isAway: boolean;
  /** The headers as they may be shown. */
  maskedHeaders: Record<string, string>;
  /** What it must not show. */
  secrets: Secrets;
  /** For a write that did not succeed: whether it may have been applied all the same. */
  inDoubt: boolean;
}

export const CHECK_FIRST = 'Do not repeat it yet. First check with a read whether it was applied.';

/** Sends a request, again where that is safe, and follows a read's redirects. Any status is an answer. */
export async function send(upstream: Upstream, request: HttpRequest, sending: Sending): Promise<Answer> {
  let current = request;
  let isAway = false;
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const answer = await new Attempts(upstream, current, sending, isAway).run();
    const target = redirectOf(answer, current.url);
    if (!target || sending.operation.mutating) return answer;
    // An operation that the user declared a read may be a POST, which at another address could be anything.
    if (current.method !== 'GET' && current.method !== 'HEAD' && answer.status >= 307) return answer;
    isAway ||= !upstream.origins.owns(target) || (current.url.protocol === 'https:' && target.protocol !== 'https:');
    if (isAway && !mayLeaveFor(target, request.url, upstream)) return answer;
    if (upstream.origins.owns(target)) sending.checkTarget(target);
    target.username = target.password = '';
    target.search = withoutSecrets(target.search, answer.secrets);
    const { 'content-type': _type, ...withoutBody } = current.headers;
    const headers = isAway ? { accept: current.headers.accept ?? '*/*' } : withoutBody;
    current = { method: current.method === 'HEAD' ? 'HEAD' : 'GET', url: target, headers };
  }
  throw new ScoutError(
    'upstream_error',
    `The API redirected more than ${MOST_REDIRECTS} times.`,
    'Ask the user to check the base URL.',
  );
}

/** Downloads are often elsewhere, but a remote API has no business with this machine or a link-local address. */
function mayLeaveFor(target: URL, home: URL, upstream: Upstream): boolean {
  const isLinkLocal = /^(?:169\.254\.|0\.0\.0\.0$|\[(?:fe80:|fd00:|::(?!1\])))/i.test(target.hostname);
  const isOurs = isLoopback(target.hostname) && !isLoopback(home.hostname);
  return isWebUrl(target.href) && upstream.origins.permits(target) && !isLinkLocal && !isOurs;
}

function withoutSecrets(search: string, secrets: Secrets): string {
  const isClean = (text: string) => secrets.hide(text) === text;
  return search
    .slice(1)
    .split('&')
    .filter((pair) => isClean(pair) && isClean(tryDecodeUri(pair)))
    .join('&');
}

/** The tries at one URL. */
class Attempts {
  private count = 0;
  private renewed = false;
  private inDoubt = false;
  private readonly isWrite: boolean;
  private readonly isRepeatable: boolean;

  constructor(
    private readonly upstream: Upstream,
    private readonly request: HttpRequest,
    private readonly sending: Sending,
    /** Whether a redirect has left the API, so that no credential goes along. */
    private readonly isAway: boolean,
  ) {
    this.isWrite = sending.operation.mutating;
    this.isRepeatable = !this.isWrite || sending.hasIdempotencyKey;
  }

  async run(): Promise<Answer> {
    try {
      for (;;) {
        const answer = await this.attempt();
        if (answer) return answer;
      }
    } catch (error) {
      if (!this.inDoubt) throw error instanceof NetworkFailure ? this.unreachable(error) : error;
      const cause = this.sending.deadline.isOver
        ? stopped(this.sending.deadline).message
        : 'The connection failed after the request had left.';
      throw new ScoutError('outcome_unknown', `${cause} The write may or may not have been applied.`, CHECK_FIRST);
    }
  }

  /** Undefined where another try follows. */
  private async attempt(): Promise<Answer | undefined> {
    const { upstream, request, sending } = this;
    const { operation, forwarded, deadline } = sending;
    this.count++;
    await sending.admit();
    const signed = this.isAway ? undefined : await upstream.sign(request, operation, forwarded, deadline, this.renewed);
    const wire: Wire = signed?.wire ?? { method: request.method, url: request.url, headers: request.headers };
    let received: Received;
    try {
      received = await sendOnce(
        wire,
        deadline,
        sending.mostBytes,
        this.isAway ? { ca: upstream.tls.ca } : upstream.tls,
      );
    } catch (error) {
      if (!(error instanceof NetworkFailure)) throw error;
      this.inDoubt ||= this.isWrite && error.mayHaveArrived;
      if (this.isRepeatable && error.mayPass && (await this.pause())) return undefined;
      throw error;
    }
    const { status } = received;
    this.inDoubt ||= this.isWrite && status >= 500 && !REFUSALS.includes(status);
    if (status === 401 && !this.renewed && signed?.renew()) {
      this.renewed = true;
      return undefined;
    }
    if (this.deservesAnother(received) && (await this.pause(askedDelay(received)))) return undefined;
    // A refusal says nothing of an earlier try: a 404 may be for what that one deleted.
    const inDoubt = this.inDoubt && !isSuccess(status);
    const secrets = upstream.secrets.and(signed?.secrets ?? secretsAmong(forwarded));
    const maskedHeaders = mapValues(received.headers, (value) => secrets.hide(value));
    return { ...received, url: request.url, isAway: this.isAway, maskedHeaders, secrets, inDoubt };
  }

  private deservesAnother(received: Received): boolean {
    const { status, cut } = received;
    if (status === 429) return true;
    if (!this.isRepeatable) return false;
    if (isSuccess(status)) return cut === 'dropped' && !this.isWrite;
    // Under an idempotency key, 409 means that the first try is still running.
    return PASSING_STATUSES.includes(status) || isRateLimit(received) || (status === 409 && this.inDoubt);
  }

  private async pause(asked?: number): Promise<boolean> {
    return this.count < MOST_ATTEMPTS && this.sending.deadline.wait(asked ?? backoff(this.count));
  }

  private unreachable(failure: NetworkFailure): ScoutError {
    if (this.sending.deadline.isOver) return stopped(this.sending.deadline);
    const message = `${this.request.url.origin} could not be reached: ${this.upstream.secrets.hide(failure.message.trim())}.`;
    return new ScoutError('unreachable', this.isWrite ? `${message} Nothing was applied.` : message, failure.advice);
  }
}
