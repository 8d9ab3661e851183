import { unique } from '../base/collections.js';
import type { Deadline } from '../base/deadline.js';
import { getErrorMessage, ScoutError } from '../base/errors.js';
import { lowerCaseNames } from '../base/http.js';
import { getOwn, mapValues } from '../base/json.js';
import { tryDecodeUri } from '../base/paths.js';
import type { Operation, Parameter } from '../catalog/operation.js';
import type { HttpRequest } from '../request/build.js';
import { escapeAll } from '../request/styles.js';
import type { Spec } from '../spec/spec.js';
import { stopped, type TlsOptions, type Wire } from '../upstream/wire.js';
import { type CredentialOptions, Credentials, checkedSecret, type SettingName, type Slot } from './credentials.js';
import { type ForwardRule, forwardRules } from './forwarding.js';
import type { Origins } from './origins.js';
import { isSecretName, MASK, Secrets, secretsAmong } from './secrets.js';

/** Gives headers for a request to the API's own origin. `refused` is true when the last ones met a 401. */
export type AuthorizeHook = (request: {
  method: string;
  url: string;
  refused: boolean;
}) => Record<string, string> | Promise<Record<string, string>>;

export interface UpstreamOptions extends CredentialOptions, TlsOptions {
  headers?: Record<string, string>;
  authorize?: AuthorizeHook;
  /** Further values that no result may show. */
  secrets?: string[];
  forwardHeaders?: string[];
}

export interface ShownRequest {
  method: string;
  url: string;
  headers: Record<string, string>;
  body?: unknown;
}

export interface Signed {
  wire: Wire;
  /** To be called after a 401. Tells whether another try would carry other credentials. */
  renew: () => boolean;
  /** The secrets that only this request has. */
  secrets: string[];
}

/** The headers that a caller brought, by lower-case name. */
export type Forwarded = Record<string, string>;

/** Pairs such as `a=1`, where an added one replaces any of its name. */
function mergedPairs(given: string[], added: string[]): string[] {
  const nameOf = (pair: string) => tryDecodeUri(pair.split('=')[0] ?? '');
  return [...given.filter((pair) => pair && !added.map(nameOf).includes(nameOf(pair))), ...added];
}

/** Puts credentials and configured headers in their places, over anything that an argument put there. */
function withCredentials(request: HttpRequest, filled: [Slot, string][], fixed: Record<string, string>) {
  const at = (location: Slot['location']) => filled.filter(([slot]) => slot.location === location);
  const url = new URL(request.url);
  const query = at('query').map(
    ([slot, value]) => `${escapeAll(slot.name)}=${value === MASK ? value : escapeAll(value)}`,
  );
  if (query.length > 0) url.search = mergedPairs(url.search.slice(1).split('&'), query).join('&');
  const cookies = [
    ...at('cookie').map(([slot, value]) => `${slot.name}=${value}`),
    ...(fixed.cookie?.split(/; ?/) ?? []),
  ];
  const cookie = mergedPairs(request.headers.cookie?.split('; ') ?? [], cookies).join('; ');
  const headers = {
    ...request.headers,
    ...Object.fromEntries(at('header').map(([slot, value]) => [slot.name, value])),
    ...fixed,
    ...(cookie && { cookie }),
  };
  return { url, headers };
}

/** One API as its requests see it: whose credentials go where, and what must be kept out of sight. */
export class Upstream {
  readonly secrets: Secrets;
  readonly credentials: Credentials;
  readonly tls: TlsOptions;
  readonly forwards: ForwardRule[];
  private readonly headers: Record<string, string>;

  constructor(
    spec: Spec,
    readonly origins: Origins,
    private readonly options: UpstreamOptions,
    nameOf: SettingName,
  ) {
    this.headers = lowerCaseNames(options.headers ?? {});
    const secretHeaders = Object.entries(this.headers).filter(([name]) => isSecretName(name));
    this.secrets = new Secrets([...(options.secrets ?? []), ...secretHeaders.map(([, value]) => value)]);
    this.credentials = new Credentials(spec, options, origins, this.secrets, nameOf);
    this.forwards = forwardRules(options.forwardHeaders);
    this.tls = { ca: options.ca, cert: options.cert, key: options.key };
  }

  /** What this API takes of the headers that a caller sent. */
  forwardedOf(inbound: Record<string, string> = {}): Forwarded {
    return Object.fromEntries(
      this.forwards.filter(([from]) => getOwn(inbound, from)).map(([from, to]) => [to, String(inbound[from])]),
    );
  }

  /** Everywhere that credentials may go, token URLs included. */
  get destinations(): string[] {
    const tokenUrls = [{}, ...Object.values(this.credentials.schemes)].flatMap(
      (scheme) => this.credentials.tokenUrl(scheme) ?? [],
    );
    const usable = tokenUrls.filter((url) => this.options.tokenUrl || this.origins.trustsTokenUrl(url));
    return unique([...this.origins.trusted, ...usable.map((url) => url.origin)]);
  }

  /** The parameters that the settings fill, so that a caller need not and may not. */
  supplied(operation: Operation): Parameter[] {
    const slots = this.credentials.slotsFor(operation);
    // Also without a credential, so that a model is never led to ask for one or to make one up.
    const takesCredential =
      slots.length > 0 ? slots.some((slot) => slot.name === 'authorization') : Boolean(operation.security?.length);
    return operation.parameters.filter(({ name, location, schema }) => {
      const lower = name.toLowerCase();
      if (location === 'header' && (Object.hasOwn(this.headers, lower) || this.forwards.some(([, to]) => to === lower)))
        return true;
      const isToken =
        /^(?:access_?|oauth_)token$/.test(lower) ||
        (lower === 'token' && /^auth\w* token/i.test(String(schema.description)));
      if (isToken && takesCredential && location !== 'path') return true;
      return slots.some((slot) => slot.location === location && slot.name.toLowerCase() === lower);
    });
  }

  private plan(request: HttpRequest, operation: Operation, forwarded: Forwarded) {
    const fixed = { ...this.headers, ...forwarded };
    const slots = this.credentials
      .slotsFor(operation)
      .filter((slot) => slot.location !== 'header' || !Object.hasOwn(fixed, slot.name));
    this.origins.check(
      request.url,
      slots.length + Object.keys(fixed).length > 0 || this.options.authorize !== undefined,
    );
    return { slots, fixed };
  }

  /** The request as it will be sent, with every credential and configured header masked. */
  show(request: HttpRequest, operation: Operation, forwarded: Forwarded): ShownRequest {
    const { slots, fixed } = this.plan(request, operation, forwarded);
    const masked = slots.map((slot): [Slot, string] => [slot, slot.format(MASK).replace(/^Basic .*/, `Basic ${MASK}`)]);
    const { url, headers } = withCredentials(
      request,
      masked,
      mapValues(fixed, () => MASK),
    );
    return {
      method: request.method,
      url: this.secrets.hide(url.href),
      headers,
      ...(request.body && { body: request.body.shown }),
    };
  }

  async sign(
    request: HttpRequest,
    operation: Operation,
    forwarded: Forwarded,
    deadline: Deadline,
    refused: boolean,
  ): Promise<Signed> {
    const { slots, fixed } = this.plan(request, operation, forwarded);
    const values = Promise.all(slots.map(({ secret }) => (typeof secret === 'string' ? secret : secret.get())));
    const [secrets, hooked] = (await deadline.race(Promise.all([values, this.askHook(request, refused)]))) ?? [];
    if (!secrets) {
      if (deadline.isCancelled) throw stopped(deadline);
      const hint = 'The API was not asked. Try again later, or ask the user to check where the credential comes from.';
      throw new ScoutError('timeout', `No credential came within ${deadline.seconds} s.`, hint);
    }
    const filled = slots.map((slot, index): [Slot, string] => [slot, checkedSecret(slot, secrets[index] ?? '')]);
    for (const [slot, value] of filled) if (typeof slot.secret === 'string') this.secrets.add(value);
    const renew = () => {
      for (const [index, { secret }] of slots.entries())
        if (typeof secret !== 'string') secret.refused(secrets[index] ?? '');
      return hooked !== undefined || slots.some(({ secret }) => typeof secret !== 'string');
    };
    const placed = withCredentials(request, filled, { ...fixed, ...hooked, ...forwarded });
    return {
      wire: { method: request.method, ...placed, body: request.body?.bytes },
      renew,
      secrets: secretsAmong({ ...hooked, ...forwarded }),
    };
  }

  private async askHook({ method, url }: HttpRequest, refused: boolean): Promise<Record<string, string> | undefined> {
    try {
      return this.options.authorize && lowerCaseNames(await this.options.authorize({ method, url: url.href, refused }));
    } catch (error) {
      throw new ScoutError('not_sent', `The authorize hook failed: ${this.secrets.hide(getErrorMessage(error))}`);
    }
  }

  /** What to do about a 401 or 403. */
  adviceFor(operation: Operation, status: number, forwarded: Forwarded): string {
    const slots = this.credentials.slotsFor(operation);
    const others = [
      ...Object.keys(forwarded).map((name) => `the credential that the client sends for ${name}`),
      ...Object.keys(this.headers)
        .filter(isSecretName)
        .map((name) => `the ${name} header of --header`),
      ...(this.options.authorize ? ['the authorize hook'] : []),
    ];
    const [unsent] = this.forwards.filter(([, to]) => !Object.hasOwn(forwarded, to));
    if (unsent && others.length + slots.length === 0)
      return `No credential was sent. Ask the user to have the client send the ${unsent[0]} header.`;
    const missing = others.length === 0 && this.credentials.missingFor(operation);
    if (missing)
      return `${slots.length > 0 ? 'A credential is missing' : 'No credential was sent'}. Ask the user to set ${missing}.`;
    const trouble = status === 403 ? 'may lack permission for this' : 'may be wrong or expired';
    return `The credential ${trouble}. Ask the user to check ${[...others, ...slots.map((slot) => slot.setting)].join(' and ')}.`;
  }
}
