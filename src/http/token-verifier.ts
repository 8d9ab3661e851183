import { errors, type JWTPayload, type JWTVerifyGetKey, jwtVerify } from 'jose';
import { getErrorMessage } from '../base/errors.js';
import { sha256 } from '../base/hash.js';
import { asString, asStrings } from '../base/json.js';
import type { Log } from '../base/log.js';
import { toList } from '../base/to-list.js';
import { HttpError } from './http-error.js';
import { createKeySet } from './key-set.js';

/** Only public-key algorithms. With `none`, or with HMAC and a published key, anyone could make a token. */
const ALGORITHMS = ['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512', 'ES256', 'ES384', 'ES512', 'EdDSA'];

/** The codes with which jose reports a key set that cannot be fetched or read. Its other codes are about the token. */
const KEY_SET_ERROR_CODES = new Set(['ERR_JOSE_GENERIC', 'ERR_JWKS_TIMEOUT', 'ERR_JWKS_INVALID']);

const CLOCK_TOLERANCE_SECONDS = 5;
const RETRY_AFTER_SECONDS = 5;
const TOKEN_HASH_CHARS = 16;

export interface TokenIssuer {
  url: string;
  /** The `aud` claim that a token for this server has. */
  audience: string;
  /** Where the issuer's keys are. Without it, this is read from the issuer's metadata. */
  jwksUrl?: string;
}

export type TokenVerification = { subject: string; scopes: string[] } | { failureReason: string };

/** Verifies JWT access tokens, as an OAuth 2.1 resource server. */
export class TokenVerifier {
  private keySet?: Promise<JWTVerifyGetKey>;

  constructor(
    private readonly issuer: TokenIssuer,
    private readonly log: Log,
  ) {}

  /** A bad token gives a `failureReason`. If the issuer's keys cannot be fetched, the token may be good, so this throws a 503. */
  async verify(token: string): Promise<TokenVerification> {
    try {
      const claims = await this.readVerifiedClaims(token);
      return { subject: getSubject(claims, token), scopes: getScopes(claims) };
    } catch (error) {
      const isTokenInvalid = error instanceof errors.JOSEError && !KEY_SET_ERROR_CODES.has(error.code);
      if (isTokenInvalid) return { failureReason: error.message.replaceAll('"', "'") };

      this.log.warn(`Cannot get the keys of ${this.issuer.url}: ${describeFetchError(error)}.`);
      throw new HttpError(503, "The token cannot be checked, because its issuer's keys cannot be fetched.", {
        headers: { 'retry-after': String(RETRY_AFTER_SECONDS) },
        cause: error,
      });
    }
  }

  private async readVerifiedClaims(token: string): Promise<JWTPayload> {
    // jose asks for a key only after it has read the token's header, so a malformed token causes no request.
    const getKey: JWTVerifyGetKey = async (header, input) => {
      const keySet = await this.getKeySet();
      // A `kid` that is not a string, such as null, counts as missing. jose would find no key for it.
      return keySet({ ...header, kid: asString(header.kid) }, input);
    };

    // The setting and the `iss` claim may differ in a final slash.
    const issuerUrl = this.issuer.url.replace(/\/$/, '');
    const { payload } = await jwtVerify(token, getKey, {
      issuer: [issuerUrl, `${issuerUrl}/`],
      audience: this.issuer.audience,
      algorithms: ALGORITHMS,
      requiredClaims: ['exp'],
      clockTolerance: CLOCK_TOLERANCE_SECONDS,
    });
    return payload;
  }

  /** A failure is not cached, so that the next request tries again. */
  private getKeySet(): Promise<JWTVerifyGetKey> {
    this.keySet ??= createKeySet(this.issuer.url, this.issuer.jwksUrl).catch((error) => {
      this.keySet = undefined;
      throw error;
    });
    return this.keySet;
  }
}

/** Who the token is for: its user, or else the client that it was issued to. */
function getSubject(claims: JWTPayload, token: string): string {
  if (claims.sub) return claims.sub;

  // RFC 9068 names the client in `client_id`, and OpenID Connect names it in `azp`.
  const clientId = asString(claims.client_id) || asString(claims.azp);
  if (clientId) return clientId;

  // Each token that names nobody is a caller of its own, so that such tokens do not share their results.
  return sha256(token).slice(0, TOKEN_HASH_CHARS);
}

/** RFC 9068 has the scopes in `scope`, separated by spaces. `scp` and a list in either claim are accepted too. */
function getScopes(claims: JWTPayload): string[] {
  const values = asStrings([...toList(claims.scope), ...toList(claims.scp)]);
  return values.flatMap((value) => value.split(' '));
}

/** `fetch` reports every network error as "fetch failed", and has the reason in `cause`. */
function describeFetchError(error: unknown): string {
  const reason = error instanceof TypeError && error.cause ? getErrorMessage(error.cause) : '';
  return reason || getErrorMessage(error);
}
