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

// JMESPath as real data needs it: with totals by group, with dates that compare, and with nulls that do no harm.

export type Expression = ReturnType<typeof compile>;

function evaluate(expression: unknown, value: unknown): unknown {
  return TreeInterpreter.visit(expression as Expression, value as JSONValue);
}

/** Takes any key: a number, a boolean, null, or "constructor". */
function grouped(items: unknown, key: unknown): Record<string, unknown[]> {
  const textOf = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value ?? null));
  return Object.fromEntries(groupBy(asArray(items), (item) => textOf(evaluate(key, item))));
}

function total(items: unknown[], amount: unknown): number {
  const amounts = items.map((item) => evaluate(amount, item) ?? 0);
  const odd = amounts.find((value) => typeof value !== 'number');
  if (odd !== undefined)
    throw new Error(`sum_by() adds numbers, not ${truncate(JSON.stringify(odd), 40)}; try &to_number(...)`);
  return amounts.reduce<number>((sum, value) => sum + Number(value), 0);
}

/** -1, 0 or 1 for two texts, two numbers, or a number and its like in text. Null for anything else. */
function compare(a: unknown, b: unknown): number | null {
  if (isLongInteger(a) && isLongInteger(b)) return Math.sign(Number(BigInt(a) - BigInt(b)));
  if (typeof a === 'string' && typeof b === 'string') return Number(a > b) - Number(a < b);
  const [x, y] = [a, b].map((value) =>
    typeof value === 'number' || (typeof value === 'string' && value.trim()) ? Number(value) : Number.NaN,
  );
  const difference = Number(x) - Number(y);
  return Number.isNaN(difference) ? null : Math.sign(difference);
}

/** The items that have a key, in its order, and then those that have none. */
function ordered(items: unknown, key: unknown): [sorted: unknown[], rest: unknown[]] {
  const keyed = asArray(items).map((item) => ({ item, key: evaluate(key, item) ?? null }));
  const sorted = keyed.filter((one) => one.key !== null).sort((a, b) => compare(a.key, b.key) ?? 0);
  return [sorted.map(({ item }) => item), keyed.filter((one) => one.key === null).map(({ item }) => item)];
}

function contains(whole: unknown, part: unknown): boolean {
  if (typeof whole === 'string') return typeof part === 'string' && whole.includes(part);
  return asArray(whole).some(
    (item) => item === part || (typeof part === 'object' && JSON.stringify(item) === JSON.stringify(part)),
  );
}

const [LIST, KEY, ANY] = [TYPE_ARRAY, TYPE_EXPREF, TYPE_ANY];

const FUNCTIONS: Record<string, [types: (typeof LIST | typeof KEY | typeof ANY)[], (args: unknown[]) => unknown]> = {
  group_by: [[LIST, KEY], ([items, key]) => grouped(items, key)],
  count_by: [[LIST, KEY], ([items, key]) => mapValues(grouped(items, key), (group) => group.length)],
  sum_by: [[LIST, KEY, KEY], ([items, key, amount]) => mapValues(grouped(items, key), (group) => total(group, amount))],
  sort_by: [[LIST, KEY], ([items, key]) => ordered(items, key).flat()],
  min_by: [[LIST, KEY], ([items, key]) => ordered(items, key)[0][0] ?? null],
  max_by: [[LIST, KEY], ([items, key]) => ordered(items, key)[0].at(-1) ?? null],
  compare: [[ANY, ANY], ([a, b]) => compare(a, b)],
  contains: [[ANY, ANY], ([whole, part]) => contains(whole, part)],
  starts_with: [[ANY, ANY], ([text, start]) => typeof text === 'string' && text.startsWith(String(start))],
  ends_with: [[ANY, ANY], ([text, end]) => typeof text === 'string' && text.endsWith(String(end))],
};

export function registerFunctions(): void {
  for (const [name, [types, work]] of Object.entries(FUNCTIONS)) {
    registerFunction(
      name,
      (args) => work(args) as JSONValue,
      types.map((type) => ({ types: [type] })),
      { override: true },
    );
  }
}
