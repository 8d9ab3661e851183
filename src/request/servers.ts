import { ScoutError } from '../base/errors.js';
import { asArray, asObject, getOwn } from '../base/json.js';
import { isWebUrl, parseUrl } from '../base/paths.js';

export interface ServerChoice {
  /** Replaces `servers` at every level. */
  baseUrl?: URL;
  variables: Record<string, string>;
  /** Where the spec came from, as the base of a relative URL. */
  specUrl?: string;
}

/** Server Object: its URL, or what is missing to make one. */
function urlOf(server: unknown, { variables, specUrl }: ServerChoice): URL | string {
  const template = String(asObject(server).url ?? '/').trim();
  let missing: string | undefined;
  const filled = template.replace(/\{([^{}]+)\}/g, (_, name: string) => {
    const declared = asObject(getOwn(asObject(server).variables, name));
    const value = getOwn(variables, name) ?? declared.default ?? asArray(declared.enum)[0];
    if (value === undefined) missing = name;
    return String(value);
  });
  if (missing) return `the server URL ${template} needs --server-var ${missing}=VALUE`;
  const lacksScheme =
    /^(?:[\w-]+(?:\.[\w-]+)+(?::\d+)?|[\w-]+:\d+|localhost)(?:\/|$)/.test(filled) && !/^v\d/.test(filled);
  const url = lacksScheme
    ? parseUrl(`https://${filled}`)
    : parseUrl(filled, specUrl ?? (filled.startsWith('//') ? 'https://host' : undefined));
  if (url && isWebUrl(url.href)) return url;
  return server === undefined ? 'the spec names no server' : `the server URL "${template}" names no http(s) host`;
}

/** A spec without servers is served from the root of its own address. */
export function resolveServerUrls(servers: readonly unknown[], choice: ServerChoice): URL[] {
  return (servers.length > 0 ? servers : [undefined])
    .map((server) => urlOf(server, choice))
    .filter((url) => url instanceof URL);
}

/** The first server that can be used, in its https form if the spec lists that too. Otherwise, why there is none. */
export function chooseServer(servers: readonly unknown[], choice: ServerChoice): URL | string {
  if (choice.baseUrl) return choice.baseUrl;
  const usable = resolveServerUrls(servers, choice);
  const [first] = usable;
  return (
    usable.find((url) => url.protocol === 'https:' && url.host === first?.host) ?? first ?? urlOf(servers[0], choice)
  );
}

export function requireServer(servers: readonly unknown[], choice: ServerChoice): URL {
  const server = chooseServer(servers, choice);
  if (server instanceof URL) return server;
  throw new ScoutError(
    'not_sent',
    `There is nowhere to send this: ${server}.`,
    "Ask the user to start openapi-scout with --base-url and the API's address.",
  );
}
