import { BlockList, isIP } from 'node:net';
import { getProxyForUrl } from 'proxy-from-env';
import { isLoopback, stripIpv6Brackets } from '../base/paths.js';

/** The entries of NO_PROXY that curl and Go read and proxy-from-env does not: a range, and a domain for its subdomains. */
function isExempt(host: string): boolean {
  const entries = (process.env.no_proxy || process.env.NO_PROXY || '').toLowerCase().split(/[,\s]+/);
  const version = isIP(host);
  return entries.filter(Boolean).some((entry) => {
    const [, network = '', bits] = /^(.+)\/(\d+)$/.exec(entry) ?? [];
    if (version === 0) return host.endsWith(`.${entry}`);
    if (isIP(network) !== version || Number(bits) > (version === 4 ? 32 : 128)) return host === entry;
    const [range, family] = [new BlockList(), version === 4 ? 'ipv4' : 'ipv6'] as const;
    range.addSubnet(network, Number(bits), family);
    return range.check(host, family);
  });
}

/** The proxy that the environment names for a URL. */
export function proxyFor(url: URL): string | undefined {
  // A proxy would read the credentials of plain http, and its loopback is not ours.
  if (url.protocol === 'http:' && isLoopback(url.hostname)) return undefined;
  const proxy = getProxyForUrl(url.href);
  if (!proxy || isExempt(stripIpv6Brackets(url.hostname))) return undefined;
  // Given no scheme, the library takes that of the URL, where everything else takes http.
  const isAsGiven = Object.entries(process.env).some(([name, value]) => /_proxy$/i.test(name) && value === proxy);
  return isAsGiven ? proxy : proxy.replace(/^https:/, 'http:');
}
