import { createRemoteJWKSet, errors, type JWTVerifyGetKey, jwtVerify } from 'jose';
import { getErrorMessage } from '../base/errors.js';
import { sha256 } from '../base/hash.js';
import { asObject, asString, asStrings } from '../base/json.js';
import type { Log } from '../base/log.js';
import { Refusal } from './wire.js';

const ALGORITHMS = ['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512', 'ES256', 'ES384', 'ES512', 'EdDSA'];
const DISCOVERY_MILLISECONDS = 5000;
const CLOCK_SECONDS = 5;

export interface Issuer {
  url: string;
  audience: string;
  jwksUrl?: string;
}

export type Verified = { subject: string; scopes: string[] } | { trouble: string };

/** Checks JWT access tokens, as an OAuth 2.1 resource server. */
export class TokenVerifier {
  private keys?: Promise<JWTVerifyGetKey>;

  constructor(
    private readonly issuer: Issuer,
    private readonly log: Log,
  ) {}

  async verify(token: string): Promise<Verified> {
    const { url, audience } = this.issuer;
    const bare = url.replace(/\/$/, '');
    const options = {
      issuer: [bare, `${bare}/`],
      audience,
      algorithms: ALGORITHMS,
      requiredClaims: ['exp'],
      clockTolerance: CLOCK_SECONDS,
    };
    try {
      const getKey: JWTVerifyGetKey = async (header, input) => (await this.keySet())(header, input);
      const { payload } = await jwtVerify(token, getKey, options);
      const scopes = asStrings([payload.scope, payload.scp].flat()).flatMap((scope) => scope.split(' '));
      // Tokens that name nobody must not share one caller's results.
      return {
        subject: payload.sub || asString(payload.client_id) || asString(payload.azp) || sha256(token).slice(0, 16),
        scopes,
      };
    } catch (error) {
      const isOurs =
        !(error instanceof errors.JOSEError) || /^ERR_(?:JOSE_GENERIC|JWKS_TIMEOUT|JWKS_INVALID)$/.test(error.code);
      if (!isOurs) return { trouble: error.message.replaceAll('"', "'") };
      this.log.warn(`Cannot get the keys of ${url}: ${getErrorMessage(error)}.`);
      throw new Refusal(503, "The token cannot be checked, because its issuer's keys cannot be fetched.", {
        'retry-after': '5',
      });
    }
  }

  private keySet(): Promise<JWTVerifyGetKey> {
    this.keys ??= this.discover()
      .then((url) => createRemoteJWKSet(new URL(url)))
      .catch((error) => {
        this.keys = undefined;
        throw error;
      });
    return this.keys;
  }

  /** RFC 8414, then OpenID Connect Discovery. */
  private async discover(): Promise<string> {
    if (this.issuer.jwksUrl) return this.issuer.jwksUrl;
    const { origin, pathname } = new URL(this.issuer.url);
    const path = pathname.replace(/\/$/, '');
    for (const url of [
      `${origin}/.well-known/oauth-authorization-server${path}`,
      `${origin}${path}/.well-known/openid-configuration`,
    ]) {
      const response = await fetch(url, { signal: AbortSignal.timeout(DISCOVERY_MILLISECONDS) });
      const jwksUrl = asString(asObject(await response.json().catch(() => {})).jwks_uri);
      if (response.ok && jwksUrl) return jwksUrl;
    }
    throw new Error('its metadata names no jwks_uri; give --oauth-jwks-url');
  }
}
