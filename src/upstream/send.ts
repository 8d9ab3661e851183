import type { Origins } from '../auth/origins.js';
import type { Secrets } from '../auth/secrets.js';
import { ScoutError } from '../base/errors.js';
import { isLoopback, isWebUrl, tryDecodeUri } from '../base/paths.js';
import type { HttpRequest } from '../request/build.js';
import { type ApiResponse, type RetryOptions, sendWithRetries } from './retries.js';
import { getRedirectTarget } from './wire.js';

const MAX_REDIRECTS = 5;
/**
 * Link-local addresses and the private IPv6 prefix fd00, where clouds serve their metadata. Also 0.0.0.0 and IPv6
 * addresses that start with `::`, which can be other spellings of this machine. `::1` is handled as loopback.
 */
const INTERNAL_ADDRESS = /^(?:169\.254\.|0\.0\.0\.0$|\[(?:fe80:|fd00:|::(?!1\])))/i;

export interface SendRequestOptions extends RetryOptions {
  /** Called before a redirect to the API's own origin is followed. It throws if that route may not be called. */
  checkRedirect: (url: URL) => void;
}

/** Sends a request to an API, with retries. A read follows redirects. A write never does. */
export async function sendRequest(request: HttpRequest, options: SendRequestOptions): Promise<ApiResponse> {
  const { origins } = options.auth;
  let current = request;
  // Once a redirect has left the API, no later request gets credentials, even if it leads back.
  let isOffOrigin = false;

  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await sendWithRetries(current, options, isOffOrigin);
    const target = getRedirectTarget(response, current.url);
    if (!target || options.operation.mutating) return response;

    // A POST that the user declared a read could do anything at another URL, and 307 and 308 would keep its method.
    const keepsMethod = response.status === 307 || response.status === 308;
    if (keepsMethod && current.method !== 'GET' && current.method !== 'HEAD') return response;

    const dropsTls = current.url.protocol === 'https:' && target.protocol !== 'https:';
    if (dropsTls || !origins.isApiOrigin(target)) isOffOrigin = true;
    if (isOffOrigin && !mayFollowOffOrigin(target, request.url, origins)) return response;
    if (origins.isApiOrigin(target)) options.checkRedirect(target);

    current = {
      method: current.method === 'HEAD' ? 'HEAD' : 'GET',
      url: removeSecrets(target, response.secrets),
      headers: getRedirectHeaders(current.headers, isOffOrigin),
    };
  }
  throw new ScoutError(
    'upstream_error',
    `The API redirected more than ${MAX_REDIRECTS} times.`,
    'Ask the user to check the base URL.',
  );
}

/** APIs often redirect downloads to another host. But a remote API must not make us call this machine or its cloud. */
function mayFollowOffOrigin(target: URL, apiUrl: URL, origins: Origins): boolean {
  if (!isWebUrl(target.href) || !origins.isAllowed(target)) return false;
  if (INTERNAL_ADDRESS.test(target.hostname)) return false;
  return isLoopback(apiUrl.hostname) || !isLoopback(target.hostname);
}

/** A redirect may echo our credentials in its URL. If they belong in the next request, they are added again. */
function removeSecrets(target: URL, secrets: Secrets): URL {
  const hasSecret = (text: string) => secrets.mask(text) !== text;
  const url = new URL(target);
  url.username = '';
  url.password = '';
  url.search = url.search
    .slice(1)
    .split('&')
    .filter((pair) => !hasSecret(pair) && !hasSecret(tryDecodeUri(pair)))
    .join('&');
  return url;
}

function getRedirectHeaders(headers: Record<string, string>, isOffOrigin: boolean): Record<string, string> {
  if (isOffOrigin) return { accept: headers.accept ?? '*/*' };
  const { 'content-type': _contentType, ...withoutBodyHeaders } = headers;
  return withoutBodyHeaders;
}
