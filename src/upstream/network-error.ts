/** Node's codes for a server certificate that is not trusted, such as CERT_HAS_EXPIRED. */
const CERTIFICATE_CODE = /CERT|^UNABLE_TO_(?:GET|VERIFY)|SELF_SIGNED/;
/** Failures that come before any byte of the request is sent. EPROXY is our own code for a proxy's refusal. */
const NOT_CONNECTED_CODE = /^(?:ENOTFOUND|EAI_AGAIN|ECONNREFUSED|EPROXY)$|^ERR_OSSL/;
/** An unknown host or a TLS mismatch. A retry would fail in the same way. */
const PERMANENT_CODE = /^(?:ENOTFOUND|EPROTO|ERR_OSSL|ERR_SSL)/;
/** The TLS alerts with which a server asks for a client certificate, or refuses ours. */
const CLIENT_CERTIFICATE_ALERT = /certificate.required|bad.certificate/i;

interface NetworkErrorOptions extends ErrorOptions {
  /** The system's code, such as ECONNRESET. */
  code?: string;
  /** True if it is certain that the request was not sent. */
  isUnsent?: boolean;
}

/** A request failed before any response began. */
export class NetworkError extends Error {
  private readonly code: string;
  private readonly isUnsent: boolean;

  constructor(message: string, { code = '', isUnsent = false, ...options }: NetworkErrorOptions = {}) {
    super(message || code, options);
    this.code = code;
    this.isUnsent = isUnsent;
  }

  /** False only if it is certain that the API received nothing. */
  get mayHaveArrived(): boolean {
    const neverConnected = this.isUnsent || NOT_CONNECTED_CODE.test(this.code) || this.message.startsWith('connect ');
    return !neverConnected && !CERTIFICATE_CODE.test(this.code);
  }

  /** Whether a retry may succeed. */
  get isTransient(): boolean {
    return !CERTIFICATE_CODE.test(this.code) && !PERMANENT_CODE.test(this.code);
  }

  get hint(): string {
    if (CLIENT_CERTIFICATE_ALERT.test(this.message)) {
      return 'The server wants a client certificate: set --cert and --key.';
    }
    if (CERTIFICATE_CODE.test(this.code)) {
      return 'If the server has a private certificate authority, give it with --ca.';
    }
    if (this.code === 'EPROXY') return 'Check HTTPS_PROXY, with its user and password, or add the host to NO_PROXY.';
    return 'Check the address, the network and HTTPS_PROXY, then try again.';
  }
}
