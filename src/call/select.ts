import {
  compile,
  getRegisteredFunctions,
  type JSONValue,
  registerFunction,
  TreeInterpreter,
  TYPE_ARRAY,
  TYPE_EXPREF,
} from '@jmespath-community/jmespath';
import { groupBy } from '../base/collections.js';
import { messageOf, ScoutError } from '../base/errors.js';
import { asArray, isObject, mapValues } from '../base/json.js';
import { suggest } from '../base/nearest.js';
import { clip } from '../base/text.js';
import { withinTime } from '../base/time-limit.js';

const MILLISECONDS = 3000;
const LONGEST_EXPRESSION = 4000;
const MOST_SELECTED_CHARACTERS = 64 * 1024 * 1024;

const SYNTAX =
  "select is JMESPath. Examples: [].{id: id, name: user.name} | data[?state=='open' && amount > `100`] | length(@) | sum_by(data, &currency, &amount)";

type Expression = ReturnType<typeof compile>;

function evaluate(expression: unknown, value: unknown): unknown {
  return TreeInterpreter.visit(expression as Expression, value as JSONValue);
}

/** Unlike the library's own, it takes any key: a number, a boolean, null, or "constructor". */
function grouped(items: unknown, key: unknown): Record<string, unknown[]> {
  const textOf = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value ?? null));
  return Object.fromEntries(groupBy(asArray(items), (item) => textOf(evaluate(key, item))));
}

function total(items: unknown[], amount: unknown): number {
  const amounts = items.map((item) => evaluate(amount, item) ?? 0);
  const odd = amounts.find((value) => typeof value !== 'number');
  if (odd !== undefined)
    throw new Error(`sum_by() adds numbers, not ${clip(JSON.stringify(odd), 40)}; try &to_number(...)`);
  return amounts.reduce<number>((sum, value) => sum + Number(value), 0);
}

const FUNCTIONS: Record<string, [keys: number, (args: unknown[]) => unknown]> = {
  group_by: [1, ([items, key]) => grouped(items, key)],
  count_by: [1, ([items, key]) => mapValues(grouped(items, key), (group) => group.length)],
  sum_by: [2, ([items, key, amount]) => mapValues(grouped(items, key), (group) => total(group, amount))],
};
for (const [name, [keys, work]] of Object.entries(FUNCTIONS)) {
  const signature = [{ types: [TYPE_ARRAY] }, ...Array.from({ length: keys }, () => ({ types: [TYPE_EXPREF] }))];
  registerFunction(name, (args) => work(args) as JSONValue, signature, { override: true });
}

function checkFunctions(node: unknown): void {
  if (typeof node !== 'object' || node === null || (isObject(node) && node.type === 'Literal')) return;
  if (isObject(node) && node.type === 'Function') {
    const [name, known] = [String(node.name), getRegisteredFunctions()];
    if (!known.includes(name))
      throw new Error(`there is no function ${name}(). ${suggest(name, known, 'functions').replace(/\.$/, '')}`);
    try {
      TreeInterpreter.runtime.callFunction(
        name,
        asArray(node.children).map(() => null),
      );
    } catch (error) {
      if (/arity|takes/i.test(messageOf(error))) throw error;
    }
  }
  for (const member of Object.values(node)) checkFunctions(member);
}

export type Selected = { data: unknown; isEmpty: boolean } | { trouble: string };

/** A `select` expression that has been checked. */
export class Selection {
  private readonly expression: Expression;

  constructor(text: string) {
    try {
      if (text.length > LONGEST_EXPRESSION) throw new Error(`it is longer than ${LONGEST_EXPRESSION} characters`);
      this.expression = compile(text);
      checkFunctions(this.expression);
    } catch (error) {
      throw new ScoutError(
        'invalid_arguments',
        `select is not valid: ${clip(messageOf(error), 400)}`.replace(/[.?]?$/, (end) => end || '.'),
        SYNTAX,
      );
    }
  }

  apply(data: unknown): Selected {
    try {
      // A result can repeat its parts without end, so it is written out under the time limit too.
      const text = withinTime(
        MILLISECONDS,
        () => JSON.stringify(TreeInterpreter.search(this.expression, (data ?? null) as JSONValue)) ?? 'null',
      );
      if (text.length > MOST_SELECTED_CHARACTERS) return { trouble: 'its result is too large' };
      const selected: unknown = JSON.parse(text);
      return { data: selected, isEmpty: isNothing(selected) };
    } catch (error) {
      return { trouble: clip(messageOf(error), 300) };
    }
  }
}

/** What misspelt names leave behind: null, or containers of nothing else. */
function isNothing(value: unknown): boolean {
  return value === null || (typeof value === 'object' && Object.values(value).every(isNothing));
}
