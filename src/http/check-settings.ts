import { invalidSettingsError } from '../base/errors.js';
import type { Log } from '../base/log.js';
import { isLoopback, isSecureUrl } from '../base/paths.js';
import { parseWebUrl } from '../engine/api-settings.js';
import { hasAuthentication, MIN_SAFE_KEY_CHARS } from './authentication.js';
import type { ListenAddress } from './listen.js';
import type { HttpOptions } from './options.js';

/** Throws for settings that would leave the server open by mistake, and warns of those that are only risky. */
export function checkAuthenticationSettings(options: HttpOptions, address: ListenAddress, log: Log): void {
  const { oauthIssuer, oauthJwksUrl, oauthAudience, oauthWriteScope, publicUrl, serverKeys = [] } = options;

  const hasOtherOAuthSettings = oauthJwksUrl || oauthAudience || oauthWriteScope;
  if (hasOtherOAuthSettings && !oauthIssuer) {
    throw invalidSettingsError('The --oauth-… settings need --oauth-issuer.', "Give the URL of your tokens' issuer.");
  }

  if (publicUrl) parseWebUrl(publicUrl, '--public-url');
  checkIssuerUrls(options);

  if (serverKeys.some((key) => key.length < MIN_SAFE_KEY_CHARS)) {
    log.warn('A server key is short enough to guess. Make one with: openssl rand -hex 24');
  }

  if (!isLoopback(address.host)) checkNetworkAccess(options, address, log);
}

/** The keys that verify tokens are fetched from these URLs. Whoever can change them on the way can forge any token. */
function checkIssuerUrls({ oauthIssuer, oauthJwksUrl }: HttpOptions): void {
  const urls: URL[] = [];
  if (oauthIssuer) urls.push(parseWebUrl(oauthIssuer, '--oauth-issuer'));
  if (oauthJwksUrl) urls.push(parseWebUrl(oauthJwksUrl, '--oauth-jwks-url'));

  for (const url of urls) {
    if (!isSecureUrl(url)) {
      throw invalidSettingsError(`${url.origin} is plain http, so its keys could be forged.`, 'Use https.');
    }
  }
}

/** The rules for a server that other machines can reach. */
function checkNetworkAccess(options: HttpOptions, address: ListenAddress, log: Log): void {
  if (options.oauthIssuer && !options.publicUrl) {
    throw invalidSettingsError(
      'OAuth needs --public-url if the server does not listen on loopback.',
      'Give the address at which clients reach this server.',
    );
  }
  if (hasAuthentication(options)) return;

  if (!options.allowUnauthenticated) {
    throw invalidSettingsError(
      `On ${address.host}, anyone who can reach this server could use its credentials, since it has no authentication.`,
      'Set OPENAPI_SCOUT_SERVER_KEYS or --oauth-issuer. If a proxy authenticates the callers, add --allow-unauthenticated.',
    );
  }
  log.warn('Anyone who can reach this server can use it, and all of them count as one caller.');
}
