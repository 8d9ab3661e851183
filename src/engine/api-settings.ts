import { readFile } from 'node:fs/promises';
import { describeFileError, invalidSettingsError } from '../base/errors.js';
import { asArray, asObject, isObject, type JsonObject, mapValues } from '../base/json.js';
import { isWebUrl, parseUrl, tryDecodeUri } from '../base/paths.js';
import { truncate } from '../base/text.js';
import type { ConfirmMode } from '../call/api.js';
import type { TlsOptions } from '../upstream/wire.js';
import type { ApiOptions, ScoutOptions } from './options.js';

/** From the loosest to the strictest. */
export const CONFIRM_MODES: ConfirmMode[] = ['off', 'token', 'auto', 'human'];

/** What several APIs may share. Anything else could carry one API's credential or address to another. */
const SHARED = ['readOnly', 'confirm', 'validate', 'timeout', 'ca', 'allowRefs'];
const GLOBAL = ['apis', 'filesDir', 'maxResultBytes', 'maxResponseBytes', 'cacheDir', 'auditLog', 'onWarning'];

function stricter(...modes: (ConfirmMode | undefined)[]): ConfirmMode {
  const unknown = modes.find((mode) => mode !== undefined && !CONFIRM_MODES.includes(mode));
  if (unknown !== undefined)
    throw invalidSettingsError(`There is no confirm mode "${unknown}".`, `The modes are ${CONFIRM_MODES.join(', ')}.`);
  return CONFIRM_MODES.findLast((mode) => modes.includes(mode)) ?? 'auto';
}

/** With one API, what is set outside it wins. It adds to a map or an exclusion, though, so that it lifts none by accident. */
function overriding(inner: ApiOptions, outer: JsonObject): JsonObject {
  return mapValues(outer, (value, key) => {
    const before = asObject(inner)[key];
    if (key.startsWith('exclude')) return [...asArray(before), ...asArray(value)];
    return isObject(value) ? { ...asObject(before), ...value } : value;
  });
}

/** Each API's own settings, with what it inherits. The name is empty where only `spec` was given. */
export function settingsByApi(options: ScoutOptions, nameOf: (key: string) => string): Map<string, ApiOptions> {
  const named = Object.entries(options.apis ?? {});
  const outer = Object.fromEntries(
    Object.entries(options).filter(([key, value]) => value !== undefined && !GLOBAL.includes(key)),
  );
  if (named.length === 0) {
    if (options.spec === undefined)
      throw invalidSettingsError('No spec was given.', 'Give the path or URL of an OpenAPI document.');
    return new Map([['', { ...outer, spec: options.spec, confirm: stricter(options.confirm) }]]);
  }
  const unscoped = Object.keys(outer).find((key) => !SHARED.includes(key) && (named.length > 1 || key === 'spec'));
  if (unscoped) {
    throw invalidSettingsError(
      `${nameOf(unscoped)} does not say which API it is for.`,
      `Remove it, and set ${unscoped} under that API in "apis". A value there can be \${NAME}, to come from the environment.`,
    );
  }
  return new Map(
    named.map(([name, own]) => {
      if (!/^[a-z][\w-]{0,31}$/i.test(name))
        throw invalidSettingsError(
          `"${truncate(name, 60)}" cannot name an API.`,
          'Use up to 32 letters, digits, _ and -, with a letter first.',
        );
      const merged = named.length > 1 ? { ...outer, ...own } : { ...own, ...overriding(own, outer), spec: own.spec };
      return [
        name,
        { ...merged, readOnly: options.readOnly || own.readOnly, confirm: stricter(options.confirm, own.confirm) },
      ];
    }),
  );
}

export function webUrl(text: string, setting: string): URL {
  const url = isWebUrl(text) ? parseUrl(text) : undefined;
  if (url) return url;
  throw invalidSettingsError(
    `${setting} is not an http or https URL.`,
    'Write it in full, such as https://api.example.com/v1.',
  );
}

/** A user and password inside the base URL become the basic credential, so that no URL shows them. */
export function baseUrlOf({ baseUrl: text, basic }: ApiOptions, setting: string): { baseUrl?: URL; basic?: string } {
  if (text === undefined) return { basic };
  const baseUrl = webUrl(text, setting);
  const login = baseUrl.username ? tryDecodeUri(`${baseUrl.username}:${baseUrl.password}`) : undefined;
  baseUrl.username = baseUrl.password = '';
  return { baseUrl, basic: basic ?? login };
}

export function checkHeaders(headers: Record<string, string> = {}): void {
  for (const [name, value] of Object.entries(headers)) {
    // Neither is shown: a misplaced colon can put a secret into the name.
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name))
      throw invalidSettingsError('A configured header has an invalid name.', "Write it as 'Name: value'.");
    if (/[^\P{Cc}\t]/u.test(value))
      throw invalidSettingsError(`The header ${name} holds a line break or another control character.`, 'Remove it.');
  }
}

export async function readTls({ ca, cert, key }: TlsOptions): Promise<TlsOptions> {
  const pem = async (given: string | undefined, kind: string) => {
    if (given === undefined || given.includes('-----BEGIN')) return given;
    const text = await readFile(given, 'utf8').catch((error) => {
      throw invalidSettingsError(
        `Cannot read the ${kind} ${given}: ${describeFileError(error)}.`,
        'Give the path of a PEM file.',
      );
    });
    if (!text.includes('-----BEGIN'))
      throw invalidSettingsError(`The ${kind} ${given} is not in PEM form.`, 'Convert it with openssl.');
    return text;
  };
  const tls = {
    ca: await pem(ca, 'certificate authority'),
    cert: await pem(cert, 'client certificate'),
    key: await pem(key, 'client key'),
  };
  if (tls.cert && !tls.key && tls.cert.includes('PRIVATE KEY')) tls.key = tls.cert;
  if (Boolean(tls.cert) !== Boolean(tls.key))
    throw invalidSettingsError('A client certificate and its key go together.', 'Give both --cert and --key.');
  return tls;
}
