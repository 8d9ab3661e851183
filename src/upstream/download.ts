import { basicHeader } from '../auth/oauth.js';
import { Deadline } from '../base/deadline.js';
import type { DiskCache } from '../base/disk-cache.js';
import { ScoutError } from '../base/errors.js';
import { isWebUrl, tryDecodeUri } from '../base/paths.js';
import { invalidSpecError } from '../spec/parse.js';
import { type Fetcher, formatLocation, MAX_SPEC_BYTES, specTooLargeError } from '../spec/source.js';
import { sendOnce } from './send-once.js';
import { isSuccess, NetworkFailure, type Received, redirectOf, type TlsOptions } from './wire.js';

const SECONDS = 120;
/** With a copy at hand, a dead network must not hold up the start for long. */
const SECONDS_WITH_COPY = 20;
const MOST_REDIRECTS = 5;
const ACCEPT = 'application/json, application/yaml, */*;q=0.8';

export interface DownloadOptions {
  /** The spec's own address. Only its origin gets the headers and the client certificate. */
  home?: URL;
  headers: Record<string, string>;
  tls: TlsOptions;
  cache?: DiskCache;
  warn: (message: string) => void;
}

interface Copy {
  /** Where redirects ended, without the query, which may be secret. */
  url: string;
  etag?: string;
  modified?: string;
}

/** Downloads specs, and keeps a copy of each to revalidate and to serve when the network is down. */
export function createDownloader(options: DownloadOptions): Fetcher {
  return async (url, checkRedirect) => {
    const name = formatLocation(url);
    const key = JSON.stringify(['download', url.href, options.headers]);
    const copy = await options.cache?.read<Copy>(key);
    const conditions = {
      ...(copy?.head.etag && { 'if-none-match': copy.head.etag }),
      ...(copy?.head.modified && { 'if-modified-since': copy.head.modified }),
    };
    const fallBack = (reason: string, hint: string) => {
      if (!copy) throw invalidSpecError(`Cannot download ${name}: ${reason}.`, hint);
      options.warn(`Cannot download ${name}: ${reason}. Using the cached copy, which may be out of date.`);
      return { bytes: copy.rest, url: new URL(copy.head.url) };
    };
    let reply: Received & { url: URL };
    try {
      reply = await Deadline.run(copy ? SECONDS_WITH_COPY : SECONDS, undefined, (deadline) =>
        follow(url, conditions, deadline, options, checkRedirect),
      );
    } catch (error) {
      if (error instanceof NetworkFailure) return fallBack(error.message, error.advice);
      if (error instanceof ScoutError && error.code === 'timeout') return fallBack('time ran out', 'Try again.');
      throw error;
    }
    const { status, headers, bytes, cut } = reply;
    if (status === 304 && copy) return { bytes: copy.rest, url: reply.url };
    if (status >= 500 || status === 429) return fallBack(`the server answered ${status}`, 'Try again later.');
    if (!isSuccess(status)) {
      const login = "If it is behind a login, pass the credential with --spec-header 'Name: value'.";
      throw invalidSpecError(
        `Cannot download ${name}: the server answered ${status}.`,
        status === 404 ? `Check the address. ${login}` : login,
      );
    }
    if (cut === 'size') throw specTooLargeError(name);
    if (cut) return fallBack('the download stopped halfway', 'Try again.');
    // A login or captive-portal page must not replace a good copy.
    const isPage = /^\s*</.test(bytes.toString('utf8', 0, 200));
    const stored: Copy = { url: formatLocation(reply.url), etag: headers.etag, modified: headers['last-modified'] };
    if (!isPage) await options.cache?.write(key, stored, bytes);
    return { bytes, url: reply.url };
  };
}

async function follow(
  start: URL,
  conditions: Record<string, string>,
  deadline: Deadline,
  { home, headers, tls }: DownloadOptions,
  checkRedirect?: (target: URL) => Promise<void>,
) {
  const login = home?.username
    ? { authorization: basicHeader(tryDecodeUri(`${home.username}:${home.password}`)) }
    : undefined;
  let url = new URL(start);
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    url.username = url.password = '';
    const isHome = url.origin === home?.origin;
    const wire = {
      method: 'GET',
      url,
      headers: { accept: ACCEPT, ...conditions, ...(isHome && { ...login, ...headers }) },
    };
    const received = await sendOnce(wire, deadline, MAX_SPEC_BYTES, isHome ? tls : { ca: tls.ca });
    const target = redirectOf(received, url);
    if (!target || !isWebUrl(target.href)) return { ...received, url };
    await checkRedirect?.(target);
    url = target;
  }
  throw invalidSpecError(
    `Cannot download ${formatLocation(start)}: it redirects more than ${MOST_REDIRECTS} times.`,
    'Give the final address.',
  );
}
