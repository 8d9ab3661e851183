import { asString, type JsonObject } from '../base/json.js';

// OpenAPI's Security Scheme Object says which kind of credential an API takes, and where in a request it goes.

/** Each kind is also the name of the option that holds such a credential. */
export type CredentialKind = 'token' | 'apiKey' | 'basic';

/** Where a credential goes in a request, and how it is written there. */
export interface Placement {
  location: 'header' | 'query' | 'cookie';
  /** In lower case for a header. */
  name: string;
  format: (secret: string) => string;
}

/** Matches a secret that the user gave with its scheme, such as `token abc`. */
const HAS_AUTH_SCHEME = /^\w+ \S/;

export function getCredentialKind(scheme: JsonObject): CredentialKind {
  if (scheme.type === 'apiKey') return 'apiKey';
  if (String(scheme.scheme).toLowerCase() === 'basic') return 'basic';
  // The types oauth2 and openIdConnect, and every other http scheme.
  return 'token';
}

/** `isToken` says that the user gave the credential as a bearer token, whatever kind the scheme asks for. */
export function getPlacement(scheme: JsonObject, isToken: boolean): Placement {
  switch (getCredentialKind(scheme)) {
    case 'basic':
      return inAuthorizationHeader((secret) => formatBasicAuth(secret.includes(':') ? secret : `${secret}:`));
    case 'token':
      return inAuthorizationHeader(prefixWith(getAuthSchemeName(scheme)));
    case 'apiKey':
      return getApiKeyPlacement(scheme, isToken);
  }
}

/** RFC 7617. */
export function formatBasicAuth(userAndPassword: string): string {
  return `Basic ${Buffer.from(userAndPassword).toString('base64')}`;
}

function getApiKeyPlacement(scheme: JsonObject, isToken: boolean): Placement {
  const name = String(scheme.name);
  const format = (secret: string) => secret;
  if (scheme.in === 'query' || scheme.in === 'cookie') return { location: scheme.in, name, format };

  // Swagger 2.0 has no bearer scheme, so its specs declare a bearer token as an API key named Authorization.
  if (isToken && name.toLowerCase() === 'authorization') return inAuthorizationHeader(prefixWith('Bearer'));
  return { location: 'header', name: name.toLowerCase(), format };
}

function getAuthSchemeName(scheme: JsonObject): string {
  const name = scheme.type === 'http' ? asString(scheme.scheme) : undefined;
  // Specs write "bearer", but some servers accept only "Bearer".
  return !name || name.toLowerCase() === 'bearer' ? 'Bearer' : name;
}

function inAuthorizationHeader(format: Placement['format']): Placement {
  return { location: 'header', name: 'authorization', format };
}

function prefixWith(authScheme: string): Placement['format'] {
  return (secret) => (HAS_AUTH_SCHEME.test(secret) ? secret : `${authScheme} ${secret}`);
}
