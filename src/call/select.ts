import { compile, getRegisteredFunctions, type JSONValue, TreeInterpreter } from '@jmespath-community/jmespath';
import { messageOf, ScoutError } from '../base/errors.js';
import { asArray, isObject, type JsonObject } from '../base/json.js';
import { listSome, suggest } from '../base/nearest.js';
import { clip } from '../base/text.js';
import { withinTime } from '../base/time-limit.js';
import { type Expression, registerFunctions } from './select-functions.js';

const MILLISECONDS = 3000;
const LONGEST_EXPRESSION = 4000;
const MOST_SELECTED_CHARACTERS = 64 * 1024 * 1024;
const SYNTAX =
  "select is JMESPath. Examples: [].{id: id, name: user.name} | data[?state=='open' && amount > `100`] | length(@) | sum_by(data, &currency, &amount)";

/** Quoted text, or a bare number or keyword that is compared with. */
const BARE_LITERAL =
  /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`(?:[^`\\]|\\.)*`|(?<=(?:[=!]=|[<>]=?)\s*)(-?\d+(?:\.\d+)?|true|false|null)(?![\w.[(-])/g;

registerFunctions();

function eachNode(node: unknown, visit: (node: JsonObject) => void): void {
  if (typeof node !== 'object' || node === null || (isObject(node) && node.type === 'Literal')) return;
  for (const member of Object.values(node)) eachNode(member, visit);
  if (isObject(node)) visit(node);
}

function checkFunction({ name, children }: JsonObject): void {
  const known = getRegisteredFunctions();
  if (!known.includes(String(name)))
    throw new Error(`there is no function ${name}(). ${suggest(String(name), known, 'functions').replace(/\.$/, '')}`);
  try {
    TreeInterpreter.runtime.callFunction(
      String(name),
      asArray(children).map(() => null),
    );
  } catch (error) {
    if (/arity|takes/i.test(messageOf(error))) throw error;
  }
}

function keysIn(value: unknown, keys: Set<string>): Set<string> {
  if (typeof value !== 'object' || value === null) return keys;
  if (isObject(value)) for (const key of Object.keys(value)) keys.add(key);
  for (const member of Object.values(value)) keysIn(member, keys);
  return keys;
}

export type Selected = { data: unknown; isEmpty: boolean; note?: string } | { trouble: string };

/** A `select` expression that has been checked. */
export class Selection {
  private readonly expression: Expression;
  /** The fields that its filters test, less those that it makes itself. */
  private readonly tested = new Set<string>();

  constructor(text: string) {
    try {
      if (text.length > LONGEST_EXPRESSION) throw new Error(`it is longer than ${LONGEST_EXPRESSION} characters`);
      this.expression = compile(text.replace(BARE_LITERAL, (found, bare?: string) => (bare ? `\`${bare}\`` : found)));
      eachNode(this.expression, (node) => this.prepare(node));
      eachNode(this.expression, (node) => node.type === 'KeyValuePair' && this.tested.delete(String(node.name)));
    } catch (error) {
      throw new ScoutError(
        'invalid_arguments',
        `select is not valid: ${clip(messageOf(error), 400)}`.replace(/[.?]?$/, (end) => end || '.'),
        SYNTAX,
      );
    }
  }

  private prepare(node: JsonObject): void {
    if (node.type === 'Function') checkFunction(node);
    if (node.type === 'FilterProjection')
      eachNode(node.condition, ({ type, name }) => type === 'Field' && this.tested.add(String(name)));
    // JMESPath orders only numbers, so a filter on a date would quietly match nothing.
    if (node.type === 'Comparator' && node.name !== 'EQ' && node.name !== 'NE') {
      Object.assign(node, {
        left: { type: 'Function', name: 'compare', children: [node.left, node.right] },
        right: { type: 'Literal', value: 0 },
      });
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
      return { data: selected, isEmpty: isNothing(selected), note: this.doubtAbout(data) };
    } catch (error) {
      return { trouble: clip(messageOf(error), 300) };
    }
  }

  /** A filter on a misspelt field, or on text without its quotes, would give a confident 0. */
  private doubtAbout(data: unknown): string | undefined {
    const keys = this.tested.size > 0 ? keysIn(data, new Set()) : undefined;
    const absent = keys?.size ? [...this.tested].filter((name) => !keys.has(name)) : [];
    if (absent.length === 0) return undefined;
    return `The filter tests ${clip(listSome(absent, 4), 120)}, which no record has as a field. If text was meant, put it in 'single quotes'.`;
  }
}

/** What misspelt names leave behind: null, or containers of nothing else. */
function isNothing(value: unknown): boolean {
  return value === null || (typeof value === 'object' && Object.values(value).every(isNothing));
}
