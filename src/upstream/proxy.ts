import { BlockList, isIP } from 'node:net';
import { isLoopback, stripIpv6Brackets } from '../base/paths.js';

// `npx` and `npm run` pass on the proxy of the user's .npmrc in `npm_config_` variables. proxy-from-env does not read
// those, and does not accept IP ranges in NO_PROXY, so this file reads the variables itself.

const DEFAULT_PORTS: Record<string, number> = { 'http:': 80, 'https:': 443 };
const LIST_SEPARATOR = /[,\s]+/;
/** An entry of NO_PROXY such as `example.com:8080` or `[::1]:8080`. */
const HOST_AND_PORT = /^(.+):(\d+)$/;
/** An entry of NO_PROXY such as `10.0.0.0/8`. */
const CIDR_RANGE = /^(.+)\/(\d+)$/;

/** The proxy that the environment variables name for a URL. */
export function findProxy(url: URL): string | undefined {
  // A proxy could read the credentials in plain http, and "localhost" would mean the proxy's own machine.
  if (url.protocol === 'http:' && isLoopback(url.hostname)) return undefined;

  const scheme = url.protocol.replace(':', '');
  const proxy = readFirstVariable(`npm_config_${scheme}_proxy`, `${scheme}_proxy`, 'npm_config_proxy', 'all_proxy');
  if (!proxy || skipsProxy(url)) return undefined;
  return proxy.includes('://') ? proxy : `http://${proxy}`;
}

/** The value of the first variable that is not empty. Each name is tried in lower case and then in upper case. */
function readFirstVariable(...names: string[]): string {
  return names.map((name) => process.env[name] || process.env[name.toUpperCase()]).find(Boolean) ?? '';
}

function readList(...names: string[]): string[] {
  const list = readFirstVariable(...names).toLowerCase();
  return list.split(LIST_SEPARATOR).filter(Boolean);
}

function skipsProxy(url: URL): boolean {
  if (readList('npm_config_no_proxy', 'no_proxy').some((entry) => matchesHostPattern(url, entry))) return true;

  // As in curl and Go, NO_PROXY also takes a domain for all its subdomains, and ranges of IP addresses.
  const entries = readList('no_proxy');
  const host = stripIpv6Brackets(url.hostname);
  if (isIP(host) === 0) return entries.some((entry) => host.endsWith(`.${entry}`));
  return entries.some((entry) => host === entry || isInRange(host, entry));
}

/** An entry is a host, `.example.com`, `*.example.com` or `*`. With a port, it matches only that port. */
function matchesHostPattern(url: URL, entry: string): boolean {
  const [, pattern = entry, port] = HOST_AND_PORT.exec(entry) ?? [];
  const urlPort = Number(url.port) || DEFAULT_PORTS[url.protocol];
  if (port !== undefined && Number(port) !== urlPort) return false;

  if (pattern.startsWith('*')) return url.hostname.endsWith(pattern.slice(1));
  if (pattern.startsWith('.')) return url.hostname.endsWith(pattern);
  return url.hostname === pattern;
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
