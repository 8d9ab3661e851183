import { unique } from '../base/collections.js';
import { ScoutError } from '../base/errors.js';
import { isLoopback } from '../base/paths.js';
import { resolveServerUrls, type ServerChoice } from '../request/servers.js';

/** Where one API lives, and so where its credentials may go. */
export class Origins {
  readonly servers: URL[];

  constructor(
    /** Every Server Object of the spec, from all levels. */
    declared: readonly unknown[],
    readonly choice: ServerChoice,
    /** Undefined where the user has not narrowed them. */
    private readonly allowed: readonly string[] | undefined,
  ) {
    this.servers = choice.baseUrl ? [choice.baseUrl] : resolveServerUrls(declared, choice);
  }

  /** The origins that credentials may go to. */
  get trusted(): string[] {
    return unique(this.servers.filter((url) => this.permits(url) && this.isSafe(url)).map((url) => url.origin));
  }

  owns(url: URL): boolean {
    return this.permits(url) && this.servers.some((server) => server.origin === url.origin);
  }

  /** Whether `--allow-origin` lets any request go there. */
  permits(url: URL): boolean {
    return !this.allowed || this.allowed.includes(url.origin) || url.origin === this.choice.baseUrl?.origin;
  }

  private isSafe(url: URL): boolean {
    return url.protocol === 'https:' || isLoopback(url.hostname) || url.origin === this.choice.baseUrl?.origin;
  }

  /** Refuses a request that may not go there, or not with credentials. */
  check(url: URL, hasCredentials: boolean): void {
    if (!this.permits(url)) {
      throw new ScoutError(
        'not_sent',
        `${url.origin} is not among the allowed origins.`,
        `If it is trusted, ask the user to add --allow-origin ${url.origin}.`,
      );
    }
    if (hasCredentials && !this.isSafe(url)) {
      throw new ScoutError(
        'not_sent',
        `The spec names ${url.origin}, and credentials are not sent over plain http.`,
        'If that is meant, ask the user to give the address with --base-url.',
      );
    }
  }

  /** A token URL from the spec is trusted only as far as the spec's servers are. */
  trustsTokenUrl(url: URL): boolean {
    const isReplaced =
      this.choice.baseUrl && this.choice.baseUrl.origin !== url.origin && !this.allowed?.includes(url.origin);
    return !isReplaced && this.permits(url) && this.isSafe(url);
  }

  checkTokenUrl(url: URL): void {
    if (this.trustsTokenUrl(url)) return;
    throw new ScoutError(
      'not_sent',
      `The spec's token URL is at ${url.origin}, where credentials may not go.`,
      `If it is trusted, ask the user to give it with --token-url ${url.origin}${url.pathname}.`,
    );
  }
}
