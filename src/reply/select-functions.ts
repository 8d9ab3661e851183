import {
  type compile,
  type JSONValue,
  registerFunction,
  TreeInterpreter,
  TYPE_ANY,
  TYPE_ARRAY,
  TYPE_EXPREF,
} from '@jmespath-community/jmespath';
import { groupBy } from '../base/collections.js';
import { isLongInteger } from '../base/exact-json.js';
import { asArray, mapValues } from '../base/json.js';
import { truncate } from '../base/text.js';

// The functions that we add to JMESPath or replace in it. They give totals by group, compare dates as well as
// numbers, and accept null where the standard functions throw.

type ArgumentType = typeof TYPE_ANY | typeof TYPE_ARRAY | typeof TYPE_EXPREF;

export function registerFunctions(): void {
  const listAndKey: ArgumentType[] = [TYPE_ARRAY, TYPE_EXPREF];
  register('group_by', listAndKey, groupByKey);
  register('count_by', listAndKey, (items, key) => mapValues(groupByKey(items, key), (group) => group.length));
  register('sum_by', [...listAndKey, TYPE_EXPREF], (items, key, amount) =>
    mapValues(groupByKey(items, key), (group) => sumAmounts(group, amount)),
  );
  register('sort_by', listAndKey, (items, key) => {
    const { sorted, withoutKey } = sortByKey(items, key);
    return [...sorted, ...withoutKey];
  });
  register('min_by', listAndKey, (items, key) => sortByKey(items, key).sorted.at(0) ?? null);
  register('max_by', listAndKey, (items, key) => sortByKey(items, key).sorted.at(-1) ?? null);

  const twoValues: ArgumentType[] = [TYPE_ANY, TYPE_ANY];
  register('compare', twoValues, compare);
  register('contains', twoValues, contains);
  register('starts_with', twoValues, (text, start) => typeof text === 'string' && text.startsWith(String(start)));
  register('ends_with', twoValues, (text, end) => typeof text === 'string' && text.endsWith(String(end)));
}

function register(name: string, types: ArgumentType[], run: (...args: unknown[]) => unknown): void {
  const signature = types.map((type) => ({ types: [type] }));
  registerFunction(name, (args) => run(...args) as JSONValue, signature, { override: true });
}

/** Evaluates an expression reference, such as `&amount`, on one item. */
function evaluate(reference: unknown, item: unknown): unknown {
  return TreeInterpreter.visit(reference as ReturnType<typeof compile>, item as JSONValue) ?? null;
}

/** A group's key can be any value: also a number, a boolean, null or the text "constructor". */
function groupByKey(items: unknown, key: unknown): Record<string, unknown[]> {
  const groups = groupBy(asArray(items), (item) => {
    const value = evaluate(key, item);
    return typeof value === 'string' ? value : JSON.stringify(value);
  });
  return Object.fromEntries(groups);
}

function sumAmounts(items: unknown[], amountReference: unknown): number {
  const amounts = items.map((item) => evaluate(amountReference, item) ?? 0);
  let sum = 0;
  for (const amount of amounts) {
    if (typeof amount !== 'number') {
      throw new Error(`sum_by() adds numbers, not ${truncate(JSON.stringify(amount), 40)}; try &to_number(...)`);
    }
    sum += amount;
  }
  return sum;
}

function sortByKey(items: unknown, key: unknown): { sorted: unknown[]; withoutKey: unknown[] } {
  const keyed = asArray(items).map((item) => ({ item, value: evaluate(key, item) }));
  const sorted = keyed.filter(({ value }) => value !== null).sort((a, b) => compare(a.value, b.value) ?? 0);
  const withoutKey = keyed.filter(({ value }) => value === null);
  return { sorted: sorted.map(({ item }) => item), withoutKey: withoutKey.map(({ item }) => item) };
}

/** Returns -1, 0 or 1 for two strings, two numbers, or a number and a numeric string. Returns null for any other pair. */
function compare(a: unknown, b: unknown): number | null {
  if (isLongInteger(a) && isLongInteger(b)) return Math.sign(Number(BigInt(a) - BigInt(b)));
  if (typeof a === 'string' && typeof b === 'string') return compareStrings(a, b);

  const difference = toNumber(a) - toNumber(b);
  return Number.isNaN(difference) ? null : Math.sign(difference);
}

function compareStrings(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

function toNumber(value: unknown): number {
  if (typeof value === 'number') return value;
  return typeof value === 'string' && value.trim() !== '' ? Number(value) : Number.NaN;
}

function contains(container: unknown, wanted: unknown): boolean {
  if (typeof container === 'string') return typeof wanted === 'string' && container.includes(wanted);
  if (typeof wanted !== 'object') return asArray(container).includes(wanted);

  const wantedJson = JSON.stringify(wanted);
  return asArray(container).some((item) => JSON.stringify(item) === wantedJson);
}
