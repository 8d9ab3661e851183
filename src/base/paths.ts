import { isAbsolute, relative, sep } from 'node:path';

/** Whether `path` is `folder` or lies under it. Resolve links in both first. */
export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

export function hasHiddenSegment(route: string): boolean {
  return route.split(/[\\/]/).some((part) => part.startsWith('.') && part !== '.' && part !== '..');
}

export function tryDecodeUri(encoded: string): string {
  try {
    return decodeURIComponent(encoded);
  } catch {
    return encoded;
  }
}

export function parseUrl(text: string, base?: string | URL): URL | undefined {
  return URL.canParse(text, base?.toString()) ? new URL(text, base) : undefined;
}

export function isWebUrl(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

export function isLoopback(hostname: string): boolean {
  return /^(?:localhost|127(?:\.\d{1,3}){3}|\[?::1\]?)$/i.test(hostname);
}

/** A host as sockets take it: a URL puts an IPv6 address in brackets. */
export function stripIpv6Brackets(host: string): string {
  return host.replace(/^\[|\]$/g, '');
}
