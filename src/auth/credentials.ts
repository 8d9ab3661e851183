import { unique } from '../base/collections.js';
import { ScoutError } from '../base/errors.js';
import { asObject, asString, getOwn, type JsonObject, mapValues } from '../base/json.js';
import { parseUrl } from '../base/paths.js';
import { normalizeName } from '../base/suggestions.js';
import type { Operation } from '../catalog/operation.js';
import type { Spec } from '../spec/spec.js';
import type { TlsOptions } from '../upstream/wire.js';
import { basicHeader, type OAuthClient, OAuthGrant } from './oauth.js';
import type { Origins } from './origins.js';
import { type Secrets, SURELY_SECRET_LENGTH } from './secrets.js';
import { TokenSource, tokenFromCommand } from './token-source.js';

export interface CredentialOptions extends OAuthClient {
  /** A bearer token. */
  token?: string;
  apiKey?: string;
  /** `user:password` */
  basic?: string;
  /** A credential for each security scheme, by the scheme's name. */
  auth?: Record<string, string>;
  /** A command that prints a token, such as `gh auth token`. */
  tokenCommand?: string;
  /** Replaces the token URL of the spec. */
  tokenUrl?: string;
}

/** A credential, and the setting that it comes from. */
interface Held {
  secret: string | TokenSource;
  setting: string;
}

/** A credential in its place in a request. */
export interface Slot extends Held {
  location: 'header' | 'query' | 'cookie';
  name: string;
  format: (secret: string) => string;
}

/** Words a setting as this API's user would give it. `auth.x` is the credential of scheme x. */
export type SettingName = (key: string) => string;

const asItIs = (secret: string) => secret;
const withPrefix = (prefix: string) => (secret: string) => (/^\w+ \S/.test(secret) ? secret : `${prefix} ${secret}`);

function kindOf(scheme: JsonObject): 'apiKey' | 'basic' | 'token' {
  if (scheme.type === 'apiKey') return 'apiKey';
  return String(scheme.scheme).toLowerCase() === 'basic' ? 'basic' : 'token';
}

/** Security Scheme Object: where a credential goes. */
function slotOf(scheme: JsonObject, held: Held, isToken: boolean): Slot {
  const authorization = { ...held, location: 'header' as const, name: 'authorization' };
  if (kindOf(scheme) === 'basic')
    return { ...authorization, format: (secret) => basicHeader(secret.includes(':') ? secret : `${secret}:`) };
  if (kindOf(scheme) === 'token') {
    const named = scheme.type === 'http' ? asString(scheme.scheme) : undefined;
    return { ...authorization, format: withPrefix(named && named.toLowerCase() !== 'bearer' ? named : 'Bearer') };
  }
  const name = String(scheme.name);
  if (scheme.in === 'query' || scheme.in === 'cookie') return { ...held, location: scheme.in, name, format: asItIs };
  const isBearer = isToken && name.toLowerCase() === 'authorization';
  return { ...authorization, name: name.toLowerCase(), format: isBearer ? withPrefix('Bearer') : asItIs };
}

/** Matches the credentials that the user gave to the Security Requirement Objects of each operation. */
export class Credentials {
  readonly schemes: Record<string, JsonObject>;
  private readonly command?: Held;
  private readonly grants = new Map<string, Held>();

  constructor(
    private readonly spec: Spec,
    private readonly options: CredentialOptions & TlsOptions,
    private readonly origins: Origins,
    private readonly secrets: Secrets,
    private readonly nameOf: SettingName,
  ) {
    this.schemes = mapValues(asObject(asObject(spec.root.components).securitySchemes), (scheme) =>
      spec.resolve(scheme),
    );
    const { token, apiKey, basic, auth = {}, clientSecret, refreshToken, tokenCommand } = options;
    for (const secret of [token, apiKey, basic, clientSecret, refreshToken, ...Object.values(auth)])
      secrets.add(secret?.trim());
    const [user = '', password = ''] = basic?.trim().split(/:(.*)/s) ?? [];
    secrets.add(password);
    // Many APIs take their key as the user, with a dummy password or none.
    if (password.length <= 1 || (user.length >= SURELY_SECRET_LENGTH && !user.includes('@'))) secrets.add(user);
    const setting = nameOf('tokenCommand');
    if (tokenCommand)
      this.command = { secret: new TokenSource(() => tokenFromCommand(tokenCommand, setting), secrets), setting };
  }

  unknownSchemes(): string[] {
    return Object.keys(this.options.auth ?? {}).filter(
      (name) => !Object.keys(this.schemes).map(normalizeName).includes(normalizeName(name)),
    );
  }

  /** The sets of schemes that would each do. Where the spec does not say, any that it defines. */
  private alternatives({ security }: Operation): string[][] {
    return (
      security?.map(Object.keys).filter((names) => names.length > 0) ?? Object.keys(this.schemes).map((name) => [name])
    );
  }

  /** The credentials to send: those of the first alternative that is met, or else of the one most nearly met. */
  slotsFor(operation: Operation): Slot[] {
    const alternatives = this.alternatives(operation);
    if (operation.security && alternatives.length === 0) return [];
    const filled = [false, true].flatMap((loosely) => alternatives.map((names) => this.fill(names, loosely)));
    const best =
      filled.find(({ slots, isMet }) => isMet && slots.length > 0) ??
      filled.sort((a, b) => b.slots.length - a.slots.length)[0];
    if (best?.slots.length) return best.slots;
    // GitHub and Microsoft Graph declare no scheme at all.
    const [token, basic] = [this.token({}), this.given('basic')];
    const key = token ?? (basic ? undefined : this.given('apiKey'));
    return key ? [slotOf({}, key, true)] : basic ? [slotOf({ scheme: 'basic' }, basic, false)] : [];
  }

  /** `loosely` lets a token stand for an API key and the reverse, since users do not tell them apart. */
  private fill(names: string[], loosely: boolean): { slots: Slot[]; isMet: boolean } {
    const slots: Slot[] = [];
    const needed = names.filter((name) => getOwn(getOwn(this.schemes, name), 'type') !== 'mutualTLS');
    for (const name of needed) {
      const scheme = asObject(getOwn(this.schemes, name));
      const [token, apiKey] = [this.token(scheme), this.given('apiKey')];
      const mayBorrow = loosely && needed.length === 1;
      const general = {
        token: [token, mayBorrow && apiKey],
        apiKey: [apiKey, mayBorrow && token],
        basic: [this.given('basic')],
      }[kindOf(scheme)];
      const held = [this.forScheme(name), ...general].find(
        (candidate) => candidate && !slots.some(({ setting }) => setting === candidate.setting),
      );
      if (held) slots.push(slotOf(scheme, held, held === token));
    }
    return { slots, isMet: slots.length === needed.length };
  }

  private given(key: 'token' | 'apiKey' | 'basic'): Held | undefined {
    const secret = this.options[key];
    return secret ? { secret, setting: this.nameOf(key) } : undefined;
  }

  private forScheme(name: string): Held | undefined {
    const secret = Object.entries(this.options.auth ?? {}).find(
      ([key]) => normalizeName(key) === normalizeName(name),
    )?.[1];
    return secret ? { secret, setting: this.nameOf(`auth.${name}`) } : undefined;
  }

  private token(scheme: JsonObject): Held | undefined {
    return this.given('token') ?? this.command ?? this.grant(scheme);
  }

  /** The token URL that the OAuth client would use for a scheme, if the user gave a client. */
  tokenUrl(scheme: JsonObject): URL | undefined {
    const { clientId, refreshToken, tokenUrl } = this.options;
    if (!clientId && !refreshToken) return undefined;
    const { clientCredentials, ...others } = asObject(scheme.flows);
    const flows = (
      refreshToken ? [...Object.values(others), clientCredentials] : [clientCredentials, ...Object.values(others)]
    ).map(asObject);
    const declared = flows.map((flow) => asString((refreshToken && flow.refreshUrl) || flow.tokenUrl)).find(Boolean);
    const text = tokenUrl ?? declared;
    return text === undefined ? undefined : parseUrl(text, this.origins.servers[0] ?? this.spec.url);
  }

  private grant(scheme: JsonObject): Held | undefined {
    const url = this.tokenUrl(scheme);
    if (!url) return undefined;
    const known = this.grants.get(url.href);
    if (known) return known;
    const setting = ['clientId', this.options.refreshToken ? 'refreshToken' : 'clientSecret']
      .map(this.nameOf)
      .join(' and ');
    const grant = new OAuthGrant(this.options, this.secrets, setting);
    const obtain = async () => {
      if (!this.options.tokenUrl) this.origins.checkTokenUrl(url);
      return grant.obtain(url);
    };
    const held = { secret: new TokenSource(obtain, this.secrets), setting };
    this.grants.set(url.href, held);
    return held;
  }

  /** The settings that can fill a scheme, the simplest first. */
  settingsFor(name: string): string[] {
    const scheme = asObject(getOwn(this.schemes, name));
    if (scheme.type === 'mutualTLS') return [`${this.nameOf('cert')} and ${this.nameOf('key')}`];
    const client = asObject(scheme.flows).clientCredentials
      ? [`${this.nameOf('clientId')} and ${this.nameOf('clientSecret')}`]
      : [];
    return [this.nameOf(kindOf(scheme)), this.nameOf(`auth.${name}`), ...client];
  }

  /** What to set, if the operation lacks a credential. */
  missingFor(operation: Operation): string | undefined {
    const [alternatives, slots] = [this.alternatives(operation), this.slotsFor(operation)];
    if (slots.length > 0 && (alternatives.length === 0 || alternatives.some((names) => names.length <= slots.length)))
      return undefined;
    if ((this.options.clientId || this.options.refreshToken) && slots.length === 0) return this.nameOf('tokenUrl');
    const worded = alternatives.map((names) =>
      names
        .map((name) =>
          this.settingsFor(name)
            .slice(0, names.length > 1 ? 2 : 1)
            .at(-1),
        )
        .join(' and '),
    );
    return unique(worded).slice(0, 3).join(', or ') || this.nameOf('token');
  }
}

/** A credential's value goes into a header, where a line break would start another. */
export function checkedSecret(slot: Slot, secret: string): string {
  if (!/\p{Cc}/u.test(secret.trim())) return slot.format(secret.trim());
  throw new ScoutError(
    'not_sent',
    `${slot.setting} holds a line break or another control character.`,
    'Ask the user to correct it.',
  );
}
