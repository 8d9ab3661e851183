import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { isLoopback, parseUrl, stripIpv6Brackets } from '../base/paths.js';
import { truncate } from '../base/text.js';
import { hasAuthentication } from './authentication.js';
import { HttpError } from './http-error.js';
import type { ListenAddress } from './listen.js';
import type { HttpOptions } from './options.js';

const MAX_QUOTED_HEADER_CHARS = 100;

/**
 * Rejects requests from foreign web pages, which could reach this server through the browser of someone on its network.
 * A page that calls the server directly has a foreign `Origin`. A page that points its own domain name at the server
 * (DNS rebinding) has a foreign `Host`.
 */
export class HostCheck {
  private readonly allowedNames: string[];
  private readonly hasAuthentication: boolean;

  constructor(
    options: HttpOptions,
    private readonly address: ListenAddress,
  ) {
    const { allowHosts = [], publicUrl } = options;
    const allowedHosts = publicUrl ? [...allowHosts, publicUrl] : allowHosts;
    this.allowedNames = allowedHosts.map(parseHostname).filter((name) => name !== '');
    this.hasAuthentication = hasAuthentication(options);
  }

  /** Throws a 403 if `Host` or `Origin` is not allowed. */
  check({ host = '', origin }: IncomingHttpHeaders): void {
    if (!this.isAllowedHost(host)) {
      const quoted = truncate(host, MAX_QUOTED_HEADER_CHARS);
      throw new HttpError(403, `The Host "${quoted}" is not allowed. Add it with --allow-host.`);
    }
    if (origin !== undefined && !this.isAllowedOrigin(origin)) {
      const quoted = truncate(origin, MAX_QUOTED_HEADER_CHARS);
      throw new HttpError(403, `The Origin "${quoted}" is not allowed. Add its host with --allow-host.`);
    }
  }

  private isAllowedHost(host: string): boolean {
    // A URL parser would read `evil.example@localhost` as `localhost`.
    const name = host.includes('@') ? '' : parseHostname(host);
    if (this.isAllowedName(name)) return true;
    if (isLoopback(this.address.host)) return false;

    // DNS rebinding needs a domain name that the attacker controls.
    const isIpAddress = isIP(stripIpv6Brackets(name)) !== 0;
    if (isIpAddress || name === this.address.host) return true;

    // A foreign page has no token, so with authentication any name is safe. A list of names still applies.
    return this.hasAuthentication && this.allowedNames.length === 0;
  }

  private isAllowedOrigin(origin: string): boolean {
    const url = parseUrl(origin);
    return url !== undefined && this.isAllowedName(url.hostname);
  }

  private isAllowedName(name: string): boolean {
    return isLoopback(name) || this.allowedNames.includes(name);
  }
}

/** Accepts a URL or `host[:port]`. Returns an empty string for anything else. */
function parseHostname(text: string): string {
  const url = parseUrl(text.includes('://') ? text : `http://${text}`);
  return url?.hostname ?? '';
}
