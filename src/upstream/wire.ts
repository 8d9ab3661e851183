import type { Deadline } from '../base/deadline.js';
import { ScoutError } from '../base/errors.js';
import { parseUrl } from '../base/paths.js';

/** A request as it leaves, credentials and all. */
export interface Wire {
  method: string;
  url: URL;
  headers: Record<string, string>;
  body?: Buffer;
}

export interface Received {
  status: number;
  /** By lower-case name. */
  headers: Record<string, string>;
  bytes: Buffer;
  /** Why the body is incomplete. */
  cut?: 'size' | 'time' | 'dropped' | 'garbled';
}

/** In PEM form. */
export interface TlsOptions {
  ca?: string;
  cert?: string;
  key?: string;
}

const CERTIFICATE_TROUBLE = /CERT|^UNABLE_TO_(?:GET|VERIFY)|SELF_SIGNED/;
const BEFORE_CONNECTING = /^(?:ENOTFOUND|EAI_AGAIN|ECONNREFUSED|EUNSENT|EPROXY)$|^ERR_OSSL/;

/** No reply began. */
export class NetworkFailure extends Error {
  constructor(
    message: string,
    private readonly code = '',
    private readonly isUnsent = false,
  ) {
    super(message || code);
  }

  /** False only where it is certain that the API saw nothing. */
  get mayHaveArrived(): boolean {
    const neverConnected = this.isUnsent || BEFORE_CONNECTING.test(this.code) || this.message.startsWith('connect ');
    return !neverConnected && !CERTIFICATE_TROUBLE.test(this.code);
  }

  get mayPass(): boolean {
    return !CERTIFICATE_TROUBLE.test(this.code) && !/^(?:ENOTFOUND|EPROTO|ERR_OSSL|ERR_SSL)/.test(this.code);
  }

  get advice(): string {
    if (/certificate.required|bad.certificate/i.test(this.message))
      return 'The server wants a client certificate: set --cert and --key.';
    if (CERTIFICATE_TROUBLE.test(this.code))
      return 'If the server has a private certificate authority, give it with --ca.';
    if (this.code === 'EPROXY') return 'Check HTTPS_PROXY, with its user and password, or add the host to NO_PROXY.';
    return 'Check the address, the network and HTTPS_PROXY, then try again.';
  }
}

/** The error for a call that was cancelled or ran out of time, where nothing can have changed. */
export function stopped(deadline: Deadline): ScoutError {
  if (deadline.isCancelled) return new ScoutError('cancelled', 'The call was cancelled.');
  return new ScoutError(
    'timeout',
    `The API did not answer within ${deadline.seconds} s.`,
    'Ask for less at once, or try again later.',
  );
}

export function isSuccess(status: number): boolean {
  return status >= 200 && status < 300;
}

export function redirectOf({ status, headers }: Received, from: URL): URL | undefined {
  return [301, 302, 303, 307, 308].includes(status) && headers.location ? parseUrl(headers.location, from) : undefined;
}
