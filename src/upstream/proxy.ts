import { BlockList, isIP } from 'node:net';
import { getProxyForUrl } from 'proxy-from-env';
import { isLoopback, stripIpv6Brackets } from '../base/paths.js';

const CIDR_RANGE = /^(.+)\/(\d+)$/;

/** The proxy that the environment variables name for a URL. */
export function findProxy(url: URL): string | undefined {
  // A proxy could read the credentials in plain http, and "localhost" would mean the proxy's own machine.
  if (url.protocol === 'http:' && isLoopback(url.hostname)) return undefined;

  const proxy = getProxyForUrl(url.href);
  if (!proxy || matchesNoProxy(stripIpv6Brackets(url.hostname))) return undefined;

  // For a proxy without a scheme, proxy-from-env adds the scheme of the URL. Other tools assume http, and so do we.
  const hadScheme = Object.entries(process.env).some(
    ([name, value]) => name.toLowerCase().endsWith('_proxy') && value === proxy,
  );
  return hadScheme ? proxy : proxy.replace(/^https:/, 'http:');
}

/** Covers two forms that curl and Go accept and proxy-from-env does not: IP ranges, and a domain for its subdomains. */
function matchesNoProxy(host: string): boolean {
  const noProxy = process.env.no_proxy || process.env.NO_PROXY || '';
  const entries = noProxy
    .toLowerCase()
    .split(/[,\s]+/)
    .filter(Boolean);
  if (isIP(host) === 0) return entries.some((entry) => host.endsWith(`.${entry}`));
  return entries.some((entry) => host === entry || isInRange(host, entry));
}

function isInRange(address: string, range: string): boolean {
  const [, network = '', prefixLength] = CIDR_RANGE.exec(range) ?? [];
  const version = isIP(address);
  const maxPrefixLength = version === 4 ? 32 : 128;
  if (isIP(network) !== version || Number(prefixLength) > maxPrefixLength) return false;

  const family = version === 4 ? 'ipv4' : 'ipv6';
  const subnets = new BlockList();
  subnets.addSubnet(network, Number(prefixLength), family);
  return subnets.check(address, family);
}
