import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { invalidSettingsError } from '../base/errors.js';
import { sha256 } from '../base/hash.js';
import type { Log } from '../base/log.js';
import { isLoopback } from '../base/paths.js';
import type { Caller } from '../call/context.js';
import { parseWebUrl } from '../engine/api-settings.js';
import { TokenVerifier } from './oauth.js';
import type { HttpOptions } from './options.js';
import { type Address, Refusal } from './wire.js';

export const METADATA_PATH = '/.well-known/oauth-protected-resource';
const SHORT_KEY = 16;

const digestOf = (text: string) => createHash('sha256').update(text).digest();

export function isAuthenticated({ serverKeys, oauthIssuer }: HttpOptions): boolean {
  return Boolean(serverKeys?.length || oauthIssuer);
}

/** Refuses settings that would leave the server open by mistake. */
export function checkAdmission(options: HttpOptions, address: Address, log: Log): void {
  const { oauthIssuer, oauthJwksUrl, oauthAudience, oauthWriteScope, publicUrl, serverKeys, allowUnauthenticated } =
    options;
  if (!oauthIssuer && (oauthJwksUrl || oauthAudience || oauthWriteScope))
    throw invalidSettingsError('The --oauth-… settings need --oauth-issuer.', "Give the URL of your tokens' issuer.");
  if (publicUrl) parseWebUrl(publicUrl, '--public-url');
  for (const url of [
    oauthIssuer && parseWebUrl(oauthIssuer, '--oauth-issuer'),
    oauthJwksUrl && parseWebUrl(oauthJwksUrl, '--oauth-jwks-url'),
  ]) {
    if (url && url.protocol !== 'https:' && !isLoopback(url.hostname))
      throw invalidSettingsError(`${url.origin} is plain http, so its keys could be forged.`, 'Use https.');
  }
  if (serverKeys?.some((key) => key.length < SHORT_KEY))
    log.warn('A server key is short enough to guess. Make one with: openssl rand -hex 24');
  if (isLoopback(address.host)) return;
  if (oauthIssuer && !publicUrl)
    throw invalidSettingsError(
      'OAuth beyond loopback needs --public-url.',
      'Give the address at which clients reach this server.',
    );
  if (isAuthenticated(options)) return;
  if (!allowUnauthenticated) {
    throw invalidSettingsError(
      `On ${address.host}, anyone who can reach this server could use its credentials, since it has no authentication.`,
      'Set OPENAPI_SCOUT_SERVER_KEYS or --oauth-issuer. If something in front of it checks callers, add --allow-unauthenticated.',
    );
  }
  log.warn('Anyone who can reach this server can use it, and all count as one caller.');
}

/** Decides who a request is from. */
export class Admission {
  private readonly keys: { digest: Buffer; id: string }[];
  private readonly verifier?: TokenVerifier;
  private readonly base: string;
  private readonly writeScope: string;

  constructor(
    private readonly options: HttpOptions,
    origin: string,
    log: Log,
  ) {
    this.keys = (options.serverKeys ?? []).map((key) => ({
      digest: digestOf(key),
      id: `key:${sha256(key).slice(0, 12)}`,
    }));
    this.base = (options.publicUrl ?? origin).replace(/\/(?:mcp\/?)?$/, '');
    this.writeScope = options.oauthWriteScope ?? 'write';
    const { oauthIssuer: url, oauthAudience: audience = `${this.base}/mcp`, oauthJwksUrl: jwksUrl } = options;
    if (url) this.verifier = new TokenVerifier({ url, audience, jwksUrl }, log);
  }

  /** RFC 9728. */
  get metadata(): object | undefined {
    const { oauthIssuer } = this.options;
    return oauthIssuer
      ? {
          resource: `${this.base}/mcp`,
          authorization_servers: [oauthIssuer],
          scopes_supported: [this.writeScope],
          bearer_methods_supported: ['header'],
        }
      : undefined;
  }

  async callerOf(request: IncomingMessage): Promise<Caller> {
    const all = Object.entries(request.headers).map(
      ([name, value]) => [name, Buffer.from(String(value), 'latin1').toString()] as const,
    );
    if (!isAuthenticated(this.options)) return { id: 'anonymous', headers: Object.fromEntries(all) };
    const token = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (!token) throw this.challenge('Send a bearer token in the Authorization header.');
    // The token that admits a caller never goes upstream, under whatever header it is repeated.
    const repeats = (value: string) =>
      token.length < SHORT_KEY ? value.split(/[\s=;,]+/).includes(token) : value.includes(token);
    const headers = Object.fromEntries(all.filter(([name, value]) => name !== 'authorization' && !repeats(value)));
    const digest = digestOf(token);
    const [key] = this.keys.filter((known) => timingSafeEqual(known.digest, digest));
    if (key) return { id: key.id, headers };
    const verified = (await this.verifier?.verify(token)) ?? { trouble: 'it is not a key of this server' };
    if ('trouble' in verified) throw this.challenge(`The token is refused: ${verified.trouble}.`, 'invalid_token');
    const writeRefusal = verified.scopes.includes(this.writeScope)
      ? undefined
      : `Writes need the scope "${this.writeScope}", which this caller's token lacks.`;
    return { id: `oauth:${verified.subject}`, headers, writeRefusal };
  }

  private challenge(message: string, error?: string): Refusal {
    const parts = [
      error && `error="${error}"`,
      this.verifier ? `resource_metadata="${this.base}${METADATA_PATH}/mcp"` : 'realm="openapi-scout"',
    ];
    return new Refusal(401, message, { 'www-authenticate': `Bearer ${parts.filter(Boolean).join(', ')}` });
  }
}
