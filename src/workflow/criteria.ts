import type { JSONValue } from 'json-p3';
import { getErrorMessage } from '../base/errors.js';
import { isLongInteger, parseKeepingDigits } from '../base/exact-json.js';
import { asObject, asString } from '../base/json.js';
import { runWithTimeLimit } from '../base/time-limit.js';
import { toText } from '../request/styles.js';
import { compileExpression, type Known, type Scope, type Template, Unsupported } from './expression.js';

// Arazzo 1.0, Criterion Object.

export interface Criterion {
  condition: string;
  isAboutStatus: boolean;
  holds: (scope: Scope) => boolean;
}

const MILLISECONDS = 1000;
const TOKEN = /'(?:[^']|'')*'|&&|\|\||[=!<>]=|[!<>()]|[^\s'&|=!<>()]+|\S/g;

export async function readCriterion(node: unknown, known: Known): Promise<Criterion> {
  const { condition: given, context, type: declared = 'simple' } = asObject(node);
  const condition = asString(given);
  if (condition === undefined) throw new Unsupported('a criterion has no condition');
  const isAboutStatus = /\$statusCode/.test(`${condition}${context}`);
  if (declared === 'simple') {
    const value = new ConditionParser(condition, known).parse();
    return { condition, isAboutStatus, holds: (scope) => Boolean(value(scope)) };
  }
  if (declared !== 'regex' && declared !== 'jsonpath')
    throw new Unsupported(`the criterion type ${toText(declared)} is not supported`);
  if (typeof context !== 'string') throw new Unsupported(`a ${declared} criterion needs a context`);
  const subject = compileExpression(context, known);
  const test = await testOf(declared, condition).catch((error) => {
    throw new Unsupported(`the ${declared} ${condition} is not valid: ${getErrorMessage(error)}`);
  });
  return {
    condition,
    isAboutStatus,
    holds: (scope) => runWithTimeLimit(MILLISECONDS, () => test(subject(scope) ?? null)),
  };
}

async function testOf(type: 'regex' | 'jsonpath', condition: string): Promise<(value: unknown) => boolean> {
  if (type === 'regex') {
    const pattern = new RegExp(condition);
    return (value) => value !== null && pattern.test(toText(value));
  }
  const path = (await import('json-p3')).jsonpath.compile(condition);
  return (value) => path.match(value as JSONValue) !== undefined;
}

/** Loosely, as Arazzo asks: text without regard to case, and a number against its text. */
function compare(left: unknown, operator: string, right: unknown): boolean {
  const asNumbers = [left, right].some((side) => typeof side === 'number');
  const plain = (side: unknown) => (asNumbers && side !== '' ? Number(side) : toText(side).toLowerCase());
  const isNull = [left, right].map((side) => side === null || side === undefined);
  if (isNull.includes(true)) return operator === (isNull[0] === isNull[1] ? '==' : '!=');
  const areLong = [left, right].every((side) => isLongInteger(toText(side)));
  const exact = (side: unknown) => (areLong ? BigInt(toText(side)) : plain(side));
  const [a, b] = [exact(left), exact(right)];
  return { '==': a === b, '!=': a !== b, '<': a < b, '<=': a <= b, '>': a > b, '>=': a >= b }[operator] === true;
}

class ConditionParser {
  private readonly tokens: string[];

  constructor(
    private readonly text: string,
    private readonly known: Known,
  ) {
    this.tokens = text.match(TOKEN) ?? [];
  }

  parse(): Template {
    const value = this.either();
    if (this.tokens.length > 0) throw this.unexpected(this.tokens[0]);
    return value;
  }

  private take(pattern: RegExp): string | undefined {
    return pattern.test(this.tokens[0] ?? '') ? this.tokens.shift() : undefined;
  }

  private either(): Template {
    const options = [this.both()];
    while (this.take(/^\|\|$/)) options.push(this.both());
    return (scope) => (options.length === 1 ? options[0]?.(scope) : options.some((option) => option(scope)));
  }

  private both(): Template {
    const parts = [this.comparison()];
    while (this.take(/^&&$/)) parts.push(this.comparison());
    return (scope) => (parts.length === 1 ? parts[0]?.(scope) : parts.every((part) => part(scope)));
  }

  private comparison(): Template {
    const left = this.operand();
    const operator = this.take(/^(?:[=!<>]=|[<>])$/);
    if (!operator) return left;
    const right = this.operand();
    return (scope) => compare(left(scope), operator, right(scope));
  }

  private operand(): Template {
    const token = this.tokens.shift() ?? '';
    if (token === '!') {
      const value = this.operand();
      return (scope) => !value(scope);
    }
    if (token === '(') {
      const value = this.either();
      if (!this.take(/^\)$/)) throw this.unexpected(this.tokens[0]);
      return value;
    }
    if (token.startsWith('$')) return compileExpression(token, this.known);
    if (/^'.*'$/s.test(token)) return () => token.slice(1, -1).replaceAll("''", "'");
    if (/^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?)$/.test(token)) return () => parseKeepingDigits(token);
    throw this.unexpected(token);
  }

  private unexpected(token: string | undefined): Unsupported {
    return new Unsupported(`the condition "${this.text}" cannot be read at ${token || 'its end'}`);
  }
}
