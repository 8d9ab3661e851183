import { isSecretName, LIKELY_SECRET_LENGTH } from '../../auth/secrets.js';
import { invalidSettingsError, ScoutError } from '../../base/errors.js';
import { suggest } from '../../base/suggestions.js';
import { truncate } from '../../base/text.js';
import type { Setting } from './table.js';

export type Variables = Record<string, string | undefined>;

const SECRET_LENGTH_IN_QUERY = 8;

/** How long a value must be to count as a secret by where it stands: in a header, or in a base URL after its host. */
function secretLengthAt(place: string, before: string): number {
  const isBaseUrl = place.endsWith('baseUrl');
  if (isBaseUrl && before.includes('?')) return SECRET_LENGTH_IN_QUERY;
  return /header/i.test(place) || (isBaseUrl && /[^:/]\//.test(before))
    ? LIKELY_SECRET_LENGTH
    : Number.POSITIVE_INFINITY;
}

/** Fills in `${NAME}`, and remembers which values are secret. `$${NAME}` stays as the text `${NAME}`. */
export class Expander {
  readonly secrets: string[] = [];

  constructor(private readonly variables: Variables) {}

  expand(text: string, place: string): string {
    return text.replace(/\$(\$?)\{([A-Za-z_]\w*)\}/g, (whole, escaped: string, name: string, offset: number) => {
      if (escaped) return whole.slice(1);
      const value = this.variables[name];
      if (!value)
        throw new ScoutError(
          'invalid_settings',
          `${place} needs the variable ${name}, which is not set.`,
          'Set it in the environment, or in a file for --env-file.',
          { variable: name },
        );
      if (isSecretName(name) || value.length >= secretLengthAt(place, text.slice(0, offset))) this.secrets.push(value);
      return value;
    });
  }
}

export function readSwitch(text: string, place: string): boolean {
  if (/^(?:1|true|yes|on)$/i.test(text)) return true;
  if (/^(?:0|false|no|off)$/i.test(text)) return false;
  throw invalidSettingsError(`${place} must be true or false, not "${truncate(text, 40)}".`);
}

/** One value of a setting, from its text. */
export function readScalar(
  { kind, choices }: Pick<Setting, 'kind' | 'choices'>,
  text: string,
  place: string,
): string | number | boolean {
  if (kind === 'switch') return readSwitch(text.trim(), place);
  if (kind === 'number') {
    if (/^\+?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,2})?$/i.test(text.trim())) return Number(text);
    throw invalidSettingsError(`${place} must be a number, not "${truncate(text, 40)}".`);
  }
  if (!choices) return text;
  const choice = text.trim().toLowerCase();
  if (choices.includes(choice)) return choice;
  throw invalidSettingsError(`${place} cannot be "${truncate(text, 40)}".`, suggest(text, choices, 'choices'));
}

function readList({ hasCommas }: Setting, texts: string[], place: string): string[] {
  // A comma inside brackets belongs to a route, such as range(a,b).
  const items = texts
    .flatMap((text) => text.split(hasCommas ? /\n|,(?![^(]*\))/ : '\n'))
    .map((item) => item.trim())
    .filter(Boolean);
  if (items.length > 0) return items;
  throw invalidSettingsError(
    `${place} is empty.`,
    'Give it a value, or leave it out. A shell variable may not be set.',
  );
}

/** A setting from the texts of a repeated flag or a variable. */
export function readTexts(setting: Setting, texts: string[], place: string, expander: Expander): unknown {
  if (setting.kind === 'list') return readList(setting, texts, place);
  if (setting.kind !== 'pairs') return readScalar(setting, texts.at(-1) ?? '', place);
  const isHeader = setting.key !== 'serverVariables';
  return Object.fromEntries(
    texts.map((text) => {
      const [, name, value = ''] = (isHeader ? /^([^:]+):(.*)$/s : /^([^=]+)=(.*)$/s).exec(text) ?? [];
      // The text may be a secret, so it is not repeated.
      if (name === undefined)
        throw invalidSettingsError(
          `${place} is not of the form ${isHeader ? "'Name: value'" : 'name=value'}.`,
          'Put quotes around it.',
        );
      return [name.trim(), expander.expand(value.trim(), place)];
    }),
  );
}
