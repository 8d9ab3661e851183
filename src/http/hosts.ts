import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { isLoopback, parseUrl, stripIpv6Brackets } from '../base/paths.js';
import { truncate } from '../base/text.js';
import type { HttpOptions } from './options.js';
import { type Address, Refusal } from './wire.js';

function hostnameOf(text: string): string {
  return parseUrl(text.includes('://') ? text : `http://${text}`)?.hostname ?? '';
}

/** Keeps web pages out, which could otherwise reach this server through the browser of someone on its network. */
export class HostCheck {
  private readonly names: string[];

  private constructor(
    private readonly address: Address,
    allowed: readonly string[],
    /** A page cannot use a rebound name without a credential. */
    private readonly isAuthenticated: boolean,
  ) {
    this.names = allowed.map(hostnameOf).filter(Boolean);
  }

  static of({ allowHosts = [], publicUrl }: HttpOptions, address: Address, isAuthenticated: boolean): HostCheck {
    return new HostCheck(address, publicUrl ? [...allowHosts, publicUrl] : allowHosts, isAuthenticated);
  }

  check({ headers: { host = '', origin } }: IncomingMessage): void {
    const isKnown = (name: string) => isLoopback(name) || this.names.includes(name);
    const name = host.includes('@') ? '' : hostnameOf(host);
    const isAddress = isIP(stripIpv6Brackets(name)) > 0 || name === this.address.host;
    const isOpen = !isLoopback(this.address.host) && (isAddress || (this.isAuthenticated && this.names.length === 0));
    if (!isKnown(name) && !isOpen)
      throw new Refusal(403, `The Host "${truncate(host, 100)}" is not allowed. Add it with --allow-host.`);
    if (origin !== undefined && !isKnown(parseUrl(origin)?.hostname ?? '')) {
      throw new Refusal(403, `The Origin "${truncate(origin, 100)}" is not allowed. Add its host with --allow-host.`);
    }
  }
}
