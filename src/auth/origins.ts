import { unique } from '../base/collections.js';
import { ScoutError } from '../base/errors.js';
import { isSecureUrl } from '../base/paths.js';
import { resolveServerUrls, type ServerSettings } from '../request/servers.js';

/** The addresses of one API. They decide where its requests and credentials may go. */
export class Origins {
  readonly servers: URL[];

  constructor(
    /** Every Server Object of the spec: of the root, the paths and the operations. */
    declaredServers: readonly unknown[],
    readonly choice: ServerSettings,
    /** The origins of `--allow-origin`, or undefined if it is not set. */
    private readonly allowedOrigins: readonly string[] | undefined,
  ) {
    this.servers = choice.baseUrl ? [choice.baseUrl] : resolveServerUrls(declaredServers, choice);
  }

  /** The API's origins that may receive credentials. */
  get trusted(): string[] {
    return unique(this.servers.filter((url) => this.isAllowed(url) && this.isSecure(url)).map((url) => url.origin));
  }

  /** Whether a URL is on one of the API's own, allowed origins. */
  isApiOrigin(url: URL): boolean {
    return this.isAllowed(url) && this.servers.some((server) => server.origin === url.origin);
  }

  /** Whether `--allow-origin` lets a request go to this URL. */
  isAllowed(url: URL): boolean {
    return !this.allowedOrigins || this.allowedOrigins.includes(url.origin) || this.isBaseUrlOrigin(url);
  }

  /** Throws if a request may not go to this URL, or may not go there with credentials. */
  checkRequestUrl(url: URL, hasCredentials: boolean): void {
    if (!this.isAllowed(url)) {
      throw new ScoutError(
        'not_sent',
        `${url.origin} is not among the allowed origins.`,
        `If it is trusted, ask the user to add --allow-origin ${url.origin}.`,
      );
    }
    if (hasCredentials && !this.isSecure(url)) {
      throw new ScoutError(
        'not_sent',
        `The spec names ${url.origin}, and credentials are not sent over plain http.`,
        'If that is intended, ask the user to give the address with --base-url.',
      );
    }
  }

  /** `--base-url` replaces the spec's servers, so with it the spec's token URL on another origin is not trusted. */
  trustsTokenUrl(url: URL): boolean {
    const isNamedByUser = this.isBaseUrlOrigin(url) || this.allowedOrigins?.includes(url.origin);
    if (this.choice.baseUrl && !isNamedByUser) return false;
    return this.isAllowed(url) && this.isSecure(url);
  }

  checkTokenUrl(url: URL): void {
    if (this.trustsTokenUrl(url)) return;
    throw new ScoutError(
      'not_sent',
      `The spec's token URL is at ${url.origin}, which may not receive credentials.`,
      `If it is trusted, ask the user to give it with --token-url ${url.origin}${url.pathname}.`,
    );
  }

  /** Plain http is accepted on this machine, and where the user chose it with `--base-url`. */
  private isSecure(url: URL): boolean {
    return isSecureUrl(url) || this.isBaseUrlOrigin(url);
  }

  private isBaseUrlOrigin(url: URL): boolean {
    return url.origin === this.choice.baseUrl?.origin;
  }
}
