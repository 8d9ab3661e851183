import { compile, getRegisteredFunctions, type JSONValue, TreeInterpreter } from '@jmespath-community/jmespath';
import { getErrorMessage, ScoutError } from '../base/errors.js';
import { parseKeepingDigits, tryParseJson } from '../base/exact-json.js';
import { asArray, type JsonObject } from '../base/json.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import { runWithTimeLimit } from '../base/time-limit.js';
import { eachNode, ReliedOn } from './select-fields.js';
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

/** Puts a bare value in backticks. An integer beyond 2^53 becomes text, as it is in the data. */
function asLiteral(found: string, bare?: string): string {
  const literal = bare ? `\`${bare}\`` : found;
  const value = /^`[^`\\]*\d{16}[^`\\]*`$/.test(literal)
    ? tryParseJson(literal.slice(1, -1), parseKeepingDigits)
    : undefined;
  return value === undefined ? literal : `\`${JSON.stringify(value)}\``;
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
    if (/arity|takes/i.test(getErrorMessage(error))) throw error;
  }
}

export type Selected = { data: unknown; isEmpty: boolean; note?: string } | { trouble: string };

/** A `select` expression that has been checked. */
export class Selection {
  private readonly expression: Expression;
  private readonly reliedOn: ReliedOn;

  constructor(text: string) {
    try {
      if (text.length > LONGEST_EXPRESSION) throw new Error(`it is longer than ${LONGEST_EXPRESSION} characters`);
      this.expression = compile(text.replace(BARE_LITERAL, asLiteral));
      eachNode(this.expression, (node) => this.prepare(node));
      this.reliedOn = new ReliedOn(this.expression);
    } catch (error) {
      throw new ScoutError(
        'invalid_arguments',
        `select is not valid: ${truncate(getErrorMessage(error), 400)}`.replace(/[.?]?$/, (end) => end || '.'),
        SYNTAX,
      );
    }
  }

  private prepare(node: JsonObject): void {
    if (node.type === 'Function') checkFunction(node);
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
      const text = runWithTimeLimit(
        MILLISECONDS,
        () => JSON.stringify(TreeInterpreter.search(this.expression, (data ?? null) as JSONValue)) ?? 'null',
      );
      if (text.length > MOST_SELECTED_CHARACTERS) return { trouble: 'its result is too large' };
      const selected: unknown = JSON.parse(text);
      return { data: selected, isEmpty: isNothing(selected), note: this.reliedOn.doubtAbout(data) };
    } catch (error) {
      return { trouble: truncate(getErrorMessage(error), 300) };
    }
  }
}

/** What misspelt names leave behind: null, or containers of nothing else. */
function isNothing(value: unknown): boolean {
  return value === null || (typeof value === 'object' && Object.values(value).every(isNothing));
}
