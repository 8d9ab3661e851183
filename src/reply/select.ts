import { compile, getRegisteredFunctions, type JSONValue, TreeInterpreter } from '@jmespath-community/jmespath';
import { getErrorMessage, ScoutError } from '../base/errors.js';
import { parseKeepingDigits, tryParseJson } from '../base/exact-json.js';
import { asArray, type JsonObject } from '../base/json.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import { runWithTimeLimit } from '../base/time-limit.js';
import { UsedFields, visitNodes } from './select-fields.js';
import { registerFunctions } from './select-functions.js';

const TIME_LIMIT_MS = 3000;
const MAX_EXPRESSION_LENGTH = 4000;
const MAX_RESULT_LENGTH = 64 * 1024 * 1024;
const SYNTAX_HINT =
  "select is JMESPath. Examples: [].{id: id, name: user.name} | data[?state=='open' && amount > `100`] | length(@) | sum_by(data, &currency, &amount)";

/** JMESPath's three kinds of quotes: 'text', "identifier" and `JSON`. */
const QUOTED = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`(?:[^`\\]|\\.)*`/;
/** A number, true, false or null after a comparison. JMESPath wants backticks around it, and models forget them. */
const BARE_OPERAND = /(?<=(?:[=!]=|[<>]=?)\s*)(-?\d+(?:\.\d+)?|true|false|null)(?![\w.[(-])/;
const QUOTED_OR_BARE_OPERAND = new RegExp(`${QUOTED.source}|${BARE_OPERAND.source}`, 'g');
/** A JSON literal with 16 digits in a row, which may be an integer beyond 2^53. */
const LITERAL_WITH_LONG_NUMBER = /^`[^`\\]*\d{16}[^`\\]*`$/;
/** How the JMESPath library words a wrong number of arguments. */
const ARITY_MESSAGE = /arity|takes/i;

registerFunctions();

export type SelectionResult = { data: unknown; isEmpty: boolean; note?: string } | { failure: string };

/** A parsed `select` expression. It is checked before any request is sent. */
export class Selection {
  private readonly syntaxTree: ReturnType<typeof compile>;
  private readonly usedFields: UsedFields;

  constructor(readonly expression: string) {
    try {
      if (expression.length > MAX_EXPRESSION_LENGTH) {
        throw new Error(`it is longer than ${MAX_EXPRESSION_LENGTH} characters`);
      }
      this.syntaxTree = compile(expression.replace(QUOTED_OR_BARE_OPERAND, normalizeLiteral));
      visitNodes(this.syntaxTree, (node) => {
        if (node.type === 'Function') checkFunctionCall(node);
        if (node.type === 'Comparator') extendComparison(node);
      });
      this.usedFields = new UsedFields(this.syntaxTree);
    } catch (error) {
      const reason = truncate(getErrorMessage(error), 400);
      const fullStop = reason.endsWith('.') || reason.endsWith('?') ? '' : '.';
      const message = `select is not valid: ${reason}${fullStop}`;
      throw new ScoutError('invalid_arguments', message, SYNTAX_HINT).withCause(error);
    }
  }

  apply(data: unknown): SelectionResult {
    try {
      // A small expression can repeat its input a huge number of times, so serializing is under the time limit too.
      const json = runWithTimeLimit(TIME_LIMIT_MS, () => {
        const result = TreeInterpreter.search(this.syntaxTree, (data ?? null) as JSONValue);
        return JSON.stringify(result) ?? 'null';
      });
      if (json.length > MAX_RESULT_LENGTH) return { failure: 'its result is too large' };

      const selected: unknown = JSON.parse(json);
      return {
        data: selected,
        isEmpty: this.looksMisspelt(selected, data),
        note: this.usedFields.describeMissing(data),
      };
    } catch (error) {
      return { failure: truncate(getErrorMessage(error), 300) };
    }
  }

  /** An empty list is a true answer, unless the expression names a field that the data does not have. */
  private looksMisspelt(selected: unknown, data: unknown): boolean {
    if (!holdsOnlyNulls(selected)) return false;
    return containsNull(selected) || this.usedFields.hasUnknownField(data);
  }
}

/** Puts a bare operand in backticks. An integer beyond 2^53 becomes a string, as it is in the data. */
function normalizeLiteral(match: string, bareOperand?: string): string {
  const literal = bareOperand ? `\`${bareOperand}\`` : match;
  if (!LITERAL_WITH_LONG_NUMBER.test(literal)) return literal;

  const value = tryParseJson(literal.slice(1, -1), parseKeepingDigits);
  return value === undefined ? literal : `\`${JSON.stringify(value)}\``;
}

/** The library finds a wrong name or argument count only when it runs a function, which is after the request. */
function checkFunctionCall(node: JsonObject): void {
  const name = String(node.name);
  const knownNames = getRegisteredFunctions();
  if (!knownNames.includes(name)) {
    throw new Error(`there is no function ${name}(). ${suggest(name, knownNames, 'functions')}`);
  }

  const dummyArguments = asArray(node.children).map(() => null);
  try {
    TreeInterpreter.runtime.callFunction(name, dummyArguments);
  } catch (error) {
    if (ARITY_MESSAGE.test(getErrorMessage(error))) throw error;
  }
}

/**
 * JMESPath's `<` and `>` work only on numbers, so a filter on a date would silently match nothing.
 * This rewrites `a < b` as `compare(a, b) < 0`.
 */
function extendComparison(node: JsonObject): void {
  if (node.name === 'EQ' || node.name === 'NE') return;
  node.left = { type: 'Function', name: 'compare', children: [node.left, node.right] };
  node.right = { type: 'Literal', value: 0 };
}

/** A misspelt field gives null, or lists and objects with nothing but null in them. */
function holdsOnlyNulls(value: unknown): boolean {
  return value === null || (typeof value === 'object' && Object.values(value).every(holdsOnlyNulls));
}

function containsNull(value: unknown): boolean {
  return value === null || (typeof value === 'object' && Object.values(value).some(containsNull));
}
