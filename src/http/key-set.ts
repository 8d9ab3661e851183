import { createRemoteJWKSet, customFetch, type JWTVerifyGetKey } from 'jose';
import { tryParseJson } from '../base/exact-json.js';
import { asArray, asObject, asString, getOwn, isObject } from '../base/json.js';
import { isSecureUrl } from '../base/paths.js';

const DISCOVERY_TIMEOUT_MS = 5000;

/**
 * Returns the function that finds the issuer's public key for a token. jose fetches the keys (RFC 7517) at first use and
 * caches them. Without `jwksUrl`, their address is read from the issuer's metadata.
 */
export async function createKeySet(issuerUrl: string, jwksUrl: string | undefined): Promise<JWTVerifyGetKey> {
  const url = new URL(jwksUrl || (await discoverJwksUrl(issuerUrl)));
  if (!isSecureUrl(url)) throw new Error(`its keys are at ${url.origin}, which is plain http, so they could be forged`);
  return createRemoteJWKSet(url, { [customFetch]: fetchKeySet });
}

async function discoverJwksUrl(issuerUrl: string): Promise<string> {
  const { origin, pathname } = new URL(issuerUrl);
  const path = pathname.replace(/\/$/, '');
  const metadataUrls = [
    // RFC 8414, section 3.1.
    `${origin}/.well-known/oauth-authorization-server${path}`,
    // OpenID Connect Discovery 1.0, section 4.
    `${origin}${path}/.well-known/openid-configuration`,
  ];

  for (const url of metadataUrls) {
    const response = await fetch(url, { signal: AbortSignal.timeout(DISCOVERY_TIMEOUT_MS) });
    const metadata = asObject(await response.json().catch(() => undefined));
    const jwksUrl = asString(metadata.jwks_uri);
    if (response.ok && jwksUrl) return jwksUrl;
  }
  throw new Error('its metadata names no jwks_uri; give --oauth-jwks-url');
}

/** Normalizes the keys in the response. A response that is not a key set is passed on, so that jose reports it. */
async function fetchKeySet(url: string, options: RequestInit): Promise<Response> {
  const response = await fetch(url, options);
  if (response.status !== 200) return response;

  const text = await response.text();
  const keys = getOwn(tryParseJson(text, JSON.parse), 'keys');
  if (!Array.isArray(keys)) return new Response(text);
  return Response.json({ keys: keys.map(normalizeKey) });
}

function normalizeKey(key: unknown): unknown {
  if (!isObject(key)) return key;

  // jose would skip a key whose `alg` or `use` is null.
  const normalized = Object.fromEntries(Object.entries(key).filter(([, value]) => value !== null));

  // RFC 7517, section 4.3, allows `sign` next to `verify`, but Web Crypto refuses to import such a public key.
  if (asArray(key.key_ops).includes('verify')) normalized.key_ops = ['verify'];
  return normalized;
}
