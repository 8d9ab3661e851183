import { formatBasicAuth } from '../auth/security-scheme.js';
import { Deadline } from '../base/deadline.js';
import type { DiskCache } from '../base/disk-cache.js';
import { ScoutError } from '../base/errors.js';
import { isSuccessStatus } from '../base/http.js';
import { isWebUrl, tryDecodeUri } from '../base/paths.js';
import { invalidSpecError } from '../spec/errors.js';
import { type DocumentFetcher, formatLocation, MAX_SPEC_BYTES, specTooLargeError } from '../spec/source.js';
import { NetworkError } from './network-error.js';
import { sendOnce } from './send-once.js';
import { getRedirectTarget, type TlsOptions, type WireResponse, withoutClientCertificate } from './wire.js';

const TIMEOUT_SECONDS = 120;
/** If there is a cached copy to fall back on, a dead network must not delay the start for long. */
const TIMEOUT_SECONDS_WITH_COPY = 20;
const MAX_REDIRECTS = 5;
const ACCEPT = 'application/json, application/yaml, */*;q=0.8';

export interface DownloadOptions {
  /** The spec's own URL. Only its origin gets the headers and the client certificate. */
  home?: URL;
  headers: Record<string, string>;
  tls: TlsOptions;
  cache?: DiskCache;
  warn: (message: string) => void;
}

/** What is cached beside the bytes of a download. */
interface CachedDownload {
  /** The URL after redirects. Its query is left out, because it may hold a secret. */
  url: string;
  etag?: string;
  modified?: string;
}

interface DownloadRequest {
  url: URL;
  conditionalHeaders: Record<string, string>;
  checkRedirect?: (target: URL) => Promise<void>;
}

/** Downloads specs. It caches each one, to revalidate it next time and to use it when the network is down. */
export function createDownloader(options: DownloadOptions): DocumentFetcher {
  return async (url, checkRedirect) => {
    const name = formatLocation(url);
    const cacheKey = JSON.stringify(['download', url.href, options.headers]);
    const cached = await options.cache?.read<CachedDownload>(cacheKey);

    const useCachedOrFail = (reason: string, hint: string, cause?: unknown) => {
      if (!cached) throw invalidSpecError(`Cannot download ${name}: ${reason}.`, hint).withCause(cause);
      options.warn(`Cannot download ${name}: ${reason}. Using the cached copy, which may be out of date.`);
      return { bytes: cached.bytes, url: new URL(cached.metadata.url) };
    };

    let response: WireResponse & { url: URL };
    try {
      const request = { url, conditionalHeaders: getConditionalHeaders(cached?.metadata), checkRedirect };
      const seconds = cached ? TIMEOUT_SECONDS_WITH_COPY : TIMEOUT_SECONDS;
      response = await Deadline.run(seconds, undefined, (deadline) => getWithRedirects(request, deadline, options));
    } catch (error) {
      if (error instanceof NetworkError) return useCachedOrFail(error.message, error.hint, error);
      const isTimeout = error instanceof ScoutError && error.code === 'timeout';
      if (isTimeout) return useCachedOrFail('time ran out', 'Try again.', error);
      throw error;
    }

    const { status, headers, bytes, incomplete } = response;
    if (status === 304 && cached) return { bytes: cached.bytes, url: response.url };
    if (status >= 500 || status === 429) return useCachedOrFail(`the server answered ${status}`, 'Try again later.');
    if (!isSuccessStatus(status)) throw refusedError(name, status);
    if (incomplete === 'size') throw specTooLargeError(name);
    if (incomplete) return useCachedOrFail('the download stopped halfway', 'Try again.');

    // A login page or a captive portal's page must not replace a good copy.
    const isWebPage = bytes.toString('utf8', 0, 200).trimStart().startsWith('<');
    if (!isWebPage) {
      const download = { url: formatLocation(response.url), etag: headers.etag, modified: headers['last-modified'] };
      await options.cache?.write(cacheKey, download satisfies CachedDownload, bytes);
    }
    return { bytes, url: response.url };
  };
}

function getConditionalHeaders(cached: CachedDownload | undefined): Record<string, string> {
  const headers: Record<string, string> = {};
  if (cached?.etag) headers['if-none-match'] = cached.etag;
  if (cached?.modified) headers['if-modified-since'] = cached.modified;
  return headers;
}

async function getWithRedirects(
  request: DownloadRequest,
  deadline: Deadline,
  options: DownloadOptions,
): Promise<WireResponse & { url: URL }> {
  let url = new URL(request.url);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    url.username = '';
    url.password = '';
    const isSpecOrigin = url.origin === options.home?.origin;
    const headers = { accept: ACCEPT, ...request.conditionalHeaders, ...(isSpecOrigin && getSpecHeaders(options)) };
    const tls = isSpecOrigin ? options.tls : withoutClientCertificate(options.tls);
    const response = await sendOnce({ method: 'GET', url, headers }, { deadline, maxBytes: MAX_SPEC_BYTES, tls });

    const target = getRedirectTarget(response, url);
    if (!target || !isWebUrl(target.href)) return { ...response, url };
    await request.checkRedirect?.(target);
    url = target;
  }
  throw invalidSpecError(
    `Cannot download ${formatLocation(request.url)}: it redirects more than ${MAX_REDIRECTS} times.`,
    'Give the final address.',
  );
}

/** The `--spec-header` values, and the user and password in the spec's URL as Basic authentication. */
function getSpecHeaders({ home, headers }: DownloadOptions): Record<string, string> {
  if (!home?.username) return headers;
  return { authorization: formatBasicAuth(tryDecodeUri(`${home.username}:${home.password}`)), ...headers };
}

function refusedError(name: string, status: number): ScoutError {
  const loginHint = "If it is behind a login, pass the credential with --spec-header 'Name: value'.";
  return invalidSpecError(
    `Cannot download ${name}: the server answered ${status}.`,
    status === 404 ? `Check the address. ${loginHint}` : loginHint,
  );
}
