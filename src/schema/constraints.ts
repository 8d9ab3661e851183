import { toCanonicalJson } from '../base/exact-json.js';
import { asStrings, isObject } from '../base/json.js';
import { truncate } from '../base/text.js';
import { runWithTimeLimit, TimeLimitError } from '../base/time-limit.js';
import type { Shape } from './shape.js';
import { isDate, isDateTime, TIME_HINT } from './times.js';

const PATTERN_MILLISECONDS = 100;
const patterns = new Map<string, RegExp | undefined>();

export function compilePattern(source: string): RegExp | undefined {
  if (!patterns.has(source)) {
    // Some specs write a pattern as a JavaScript literal.
    const [, literal, flags] = /^\/(\^.*)\/([gim]*)$/s.exec(source) ?? [];
    const compile = (unicode: string) => {
      try {
        return new RegExp(literal ?? source, unicode + (flags?.includes('i') ? 'i' : ''));
      } catch {
        return undefined;
      }
    };
    // Escapes of other dialects mean something else here, so such a pattern is left to the API.
    const isForeign = /\\[AZzhQ]|\[:\w+:\]|&&\[/.test(source);
    patterns.set(source, isForeign ? undefined : (compile('u') ?? (/\\[pP]/.test(source) ? undefined : compile(''))));
  }
  return patterns.get(source);
}

/** A pattern that cannot be read, or that runs too long, passes everything: the API is the judge then. */
export function matchesPattern(source: string, text: string): boolean {
  const pattern = compilePattern(source);
  try {
    return !pattern || runWithTimeLimit(PATTERN_MILLISECONDS, () => pattern.test(text));
  } catch (error) {
    if (!(error instanceof TimeLimitError || error instanceof RangeError)) throw error;
    patterns.set(source, undefined);
    return true;
  }
}

// Other formats are only annotations in JSON Schema, and APIs often take more than they say.
const FORMATS = new Map<string | undefined, [(text: string) => boolean, string]>([
  ['date', [isDate, `a date such as 2025-01-31. ${TIME_HINT}`]],
  ['date-time', [isDateTime, `a date-time such as 2025-01-31T09:00:00Z. ${TIME_HINT}`]],
  ['uuid', [(text) => /^[\da-f]{8}(?:-?[\da-f]{4}){3}-?[\da-f]{12}$/i.test(text), 'a UUID.']],
]);

/** The limits that a value of the right type breaks, each worded to follow the field's name. */
export function brokenConstraints(value: unknown, shape: Shape): string[] {
  if (typeof value === 'string') return stringProblems(value, shape);
  if (typeof value === 'number' || typeof value === 'bigint') return numberProblems(Number(value), shape);
  if (isObject(value)) return sizeProblems(Object.keys(value).length, shape, 'Properties', 'fields');
  if (!Array.isArray(value)) return [];
  const repeats = shape.get('uniqueItems') === true && new Set(value.map(toCanonicalJson)).size < value.length;
  return [...sizeProblems(value.length, shape, 'Items', 'items'), ...(repeats ? ['must not repeat an item.'] : [])];
}

function sizeProblems(size: number, shape: Shape, keyword: string, unit: string): string[] {
  const [least = 0, most = size] = [shape.limit(`min${keyword}`), shape.limit(`max${keyword}`)];
  if (size < least) return [`must have at least ${least} ${unit}, not ${size}.`];
  return size > most ? [`must have at most ${most} ${unit}, not ${size}.`] : [];
}

function stringProblems(text: string, shape: Shape): string[] {
  const characters = text.replace(/[\udc00-\udfff]/g, '').length;
  const sources = asStrings(shape.all('pattern'));
  const [isValid, wanted] = FORMATS.get(shape.format) ?? [];
  const unmatched = sources.filter((source) => !matchesPattern(source, text));
  // A pattern is the more exact word on a format, and an empty text clears a field in many APIs.
  const breaksFormat = isValid && text !== '' && !isValid(text) && (sources.length === 0 || unmatched.length > 0);
  const form = breaksFormat
    ? [`must be ${wanted}`]
    : unmatched.map((source) => `must match /${truncate(source, 200)}/.`);
  return [...sizeProblems(characters, shape, 'Length', 'characters'), ...form];
}

function numberProblems(value: number, shape: Shape): string[] {
  const [low, high, step] = [shape.bound('minimum'), shape.bound('maximum'), shape.limit('multipleOf')];
  const problems: string[] = [];
  if (low && (low.exclusive ? value <= low.value : value < low.value))
    problems.push(`must be ${low.exclusive ? 'above' : 'at least'} ${low.value}.`);
  if (high && (high.exclusive ? value >= high.value : value > high.value))
    problems.push(`must be ${high.exclusive ? 'below' : 'at most'} ${high.value}.`);
  if (step && Math.abs(value / step - Math.round(value / step)) > 1e-6) problems.push(`must be a multiple of ${step}.`);
  return problems;
}
