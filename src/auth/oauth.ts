import { Deadline } from '../base/deadline.js';
import { getErrorMessage } from '../base/errors.js';
import { tryParseJson } from '../base/exact-json.js';
import { asObject, asString, getOwn } from '../base/json.js';
import { truncate } from '../base/text.js';
import { askedDelay, backoff, PASSING_STATUSES } from '../upstream/backoff.js';
import { sendOnce } from '../upstream/send-once.js';
import { isSuccess, NetworkFailure, type Received, type TlsOptions, type Wire } from '../upstream/wire.js';
import type { Secrets } from './secrets.js';
import { NoToken, type Token } from './token-source.js';

const SECONDS = 30;
const MOST_BYTES = 1024 * 1024;
const MOST_ATTEMPTS = 3;

const mayPass = (status: number) => status === 429 || PASSING_STATUSES.includes(status);

export interface OAuthClient {
  clientId?: string;
  clientSecret?: string;
  refreshToken?: string;
  scope?: string;
}

export function basicHeader(userAndPassword: string): string {
  return `Basic ${Buffer.from(userAndPassword).toString('base64')}`;
}

/** RFC 6749's client credentials and refresh token grants. A token endpoint's redirect is never followed. */
export class OAuthGrant {
  private refreshToken?: string;

  constructor(
    private readonly client: OAuthClient & TlsOptions,
    private readonly secrets: Secrets,
    /** The settings to name when it fails. */
    private readonly settings: string,
  ) {
    this.refreshToken = client.refreshToken;
  }

  async obtain(endpoint: URL): Promise<Token> {
    const canUseBasic = this.client.clientSecret !== undefined;
    let reply = await this.ask(endpoint, canUseBasic);
    // Every server must take Basic authentication, yet some take the secret only in the form.
    if (canUseBasic && [400, 401].includes(reply.status) && reply.fields.error !== 'invalid_grant') {
      const second = await this.ask(endpoint, false);
      if (isSuccess(second.status) || reply.status === 401 || reply.fields.error === 'invalid_client') reply = second;
    }
    const { status, fields } = reply;
    const value = asString(fields.access_token);
    if (!isSuccess(status) || !value) {
      const said = [fields.error, fields.error_description ?? getOwn(fields.error, 'message') ?? fields.message]
        .filter((part) => typeof part === 'string')
        .join(': ');
      throw this.failure(
        endpoint,
        `it answered ${status}${said ? ` (${truncate(this.secrets.hide(said), 300)})` : ' without a token'}`,
        mayPass(status) ? 'Try again later: the fault is at the token endpoint.' : undefined,
      );
    }
    if (this.refreshToken) this.refreshToken = asString(fields.refresh_token) || this.refreshToken;
    this.secrets.add(this.refreshToken);
    return { value, seconds: Number(fields.expires_in) > 0 ? Number(fields.expires_in) : undefined };
  }

  private async ask(url: URL, useBasic: boolean) {
    const { clientId = '', clientSecret = '', scope } = this.client;
    const form = new URLSearchParams({
      ...(this.refreshToken
        ? { grant_type: 'refresh_token', refresh_token: this.refreshToken }
        : { grant_type: 'client_credentials' }),
      ...(scope && { scope }),
      ...(!useBasic && clientId && { client_id: clientId, ...(clientSecret && { client_secret: clientSecret }) }),
    });
    const authorization = basicHeader(`${encodeURIComponent(clientId)}:${encodeURIComponent(clientSecret)}`);
    if (useBasic) this.secrets.add(authorization);
    const headers = {
      accept: 'application/json',
      'content-type': 'application/x-www-form-urlencoded',
      ...(useBasic && { authorization }),
    };
    const wire = { method: 'POST', url, headers, body: Buffer.from(form.toString()) };
    try {
      const { status, bytes } = await Deadline.run(SECONDS, undefined, (deadline) => this.send(wire, deadline));
      return { status, fields: asObject(tryParseJson(bytes.toString())) };
    } catch (error) {
      throw this.failure(url, getErrorMessage(error), error instanceof NetworkFailure ? error.advice : undefined);
    }
  }

  private async send(wire: Wire, deadline: Deadline): Promise<Received> {
    for (let count = 1; ; count++) {
      const pause = async (asked?: number) => count < MOST_ATTEMPTS && deadline.wait(asked ?? backoff(count));
      try {
        const received = await sendOnce(wire, deadline, MOST_BYTES, this.client);
        if (received.cut === 'dropped') throw new NetworkFailure('its reply broke off');
        if (!mayPass(received.status) || !(await pause(askedDelay(received)))) return received;
      } catch (error) {
        if (!(error instanceof NetworkFailure && error.mayPass && (await pause()))) throw error;
      }
    }
  }

  private failure(endpoint: URL, reason: string, hint?: string): NoToken {
    const message = `No OAuth token came from ${endpoint.origin}${endpoint.pathname}: ${reason}.`;
    return new NoToken(message, hint ?? `Ask the user to check ${this.settings}.`);
  }
}
