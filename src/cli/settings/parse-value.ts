// Turns the text of a setting into its value. In every function, `location` is the flag, variable or config key that
// an error names.

import { invalidSettingsError } from '../../base/errors.js';
import { suggest } from '../../base/suggestions.js';
import { truncate } from '../../base/text.js';
import type { VariableExpander } from './expand-variables.js';
import type { Setting } from './setting.js';

const MAX_QUOTED_VALUE_LENGTH = 40;

const TRUE_WORDS = new Set(['1', 'true', 'yes', 'on']);
const FALSE_WORDS = new Set(['0', 'false', 'no', 'off']);

/** A decimal number with no minus, such as `50`, `.5` or `5e1`. `Number` alone also takes `0x10` and `Infinity`. */
const DECIMAL_NUMBER = /^\+?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,2})?$/i;

/** A line break or a comma. A comma inside parentheses belongs to a route, such as `/range(a,b)`. */
const LINE_BREAK_OR_COMMA = /\n|,(?![^(]*\))/;

const HEADER_SYNTAX = { separator: ':', example: "'Name: value'" };
const ASSIGNMENT_SYNTAX = { separator: '=', example: 'name=value' };

/** `texts` has one item for each time that the flag was given. If a setting takes one value, the last one wins. */
export function parseSettingValue(
  setting: Setting,
  texts: string[],
  location: string,
  expander: VariableExpander,
): unknown {
  if (setting.kind === 'list') return parseList(setting, texts, location);
  if (setting.kind === 'pairs') return parsePairs(setting, texts, location, expander);
  return parseScalar(setting, texts.at(-1) ?? '', location);
}

export function parseScalar(
  { kind, choices }: Pick<Setting, 'kind' | 'choices'>,
  text: string,
  location: string,
): string | number | boolean {
  if (kind === 'switch') return parseSwitch(text.trim(), location);
  if (kind === 'number') return parseNumber(text, location);
  if (choices) return parseChoice(text, choices, location);
  return text;
}

/** Splits at the first separator. Returns undefined if there is no separator, or no name before it. */
export function splitPair(text: string, separator: string): { name: string; value: string } | undefined {
  const index = text.indexOf(separator);
  if (index < 1) return undefined;
  return { name: text.slice(0, index), value: text.slice(index + separator.length) };
}

function parseSwitch(text: string, location: string): boolean {
  const word = text.toLowerCase();
  if (TRUE_WORDS.has(word)) return true;
  if (FALSE_WORDS.has(word)) return false;
  throw invalidSettingsError(`${location} must be true or false, not ${quote(text)}.`);
}

function parseNumber(text: string, location: string): number {
  if (DECIMAL_NUMBER.test(text.trim())) return Number(text);
  throw invalidSettingsError(`${location} must be a number, not ${quote(text)}.`);
}

function parseChoice(text: string, choices: readonly string[], location: string): string {
  const choice = text.trim().toLowerCase();
  if (choices.includes(choice)) return choice;
  throw invalidSettingsError(`${location} cannot be ${quote(text)}.`, suggest(text, choices, 'choices'));
}

function parseList({ splitsAtCommas }: Setting, texts: string[], location: string): string[] {
  const separator = splitsAtCommas ? LINE_BREAK_OR_COMMA : '\n';
  const items = texts
    .flatMap((text) => text.split(separator))
    .map((item) => item.trim())
    .filter((item) => item !== '');
  if (items.length > 0) return items;

  throw invalidSettingsError(
    `${location} is empty.`,
    'Give it a value, or leave it out. If you used a shell variable, check that it is set.',
  );
}

function parsePairs(
  { key }: Setting,
  texts: string[],
  location: string,
  expander: VariableExpander,
): Record<string, string> {
  const { separator, example } = key === 'serverVariables' ? ASSIGNMENT_SYNTAX : HEADER_SYNTAX;

  const entries = texts.map((text) => {
    const pair = splitPair(text, separator);
    // The error does not quote the text, because it may be a secret.
    if (!pair) throw invalidSettingsError(`${location} is not of the form ${example}.`, 'Put quotes around it.');
    return [pair.name.trim(), expander.expand(pair.value.trim(), location)];
  });
  return Object.fromEntries(entries);
}

function quote(text: string): string {
  return `"${truncate(text, MAX_QUOTED_VALUE_LENGTH)}"`;
}
