import type { JSONValue } from 'json-p3';
import { getErrorMessage } from '../base/errors.js';
import { asObject, asString } from '../base/json.js';
import { runWithTimeLimit } from '../base/time-limit.js';
import { toText } from '../request/encoding.js';
import { compileCondition } from './condition.js';
import { WorkflowFileError } from './errors.js';
import { type AvailableNames, compileExpression, type RuntimeValues } from './expression.js';

/** A regular expression or a JSONPath query can run almost without end on some responses. */
const MAX_MATCH_MILLISECONDS = 1000;

/** One of the `successCriteria` of a step. */
export interface Criterion {
  /** The condition as it is written in the file, for messages. */
  condition: string;
  /** Whether it reads `$statusCode`. Only such a criterion can allow a status outside 2xx. */
  isAboutStatus: boolean;
  isMet: (scope: RuntimeValues) => boolean;
}

type ValueMatcher = (value: unknown) => boolean;

/** Arazzo 1.0, Criterion Object. The supported types are `simple`, `regex` and `jsonpath`. */
export async function readCriterion(node: unknown, available: AvailableNames): Promise<Criterion> {
  const fields = asObject(node);
  const { context, type = 'simple' } = fields;
  const condition = asString(fields.condition);
  if (condition === undefined) throw new WorkflowFileError('a criterion has no condition');
  const isAboutStatus = `${condition}${context}`.includes('$statusCode');

  if (type === 'simple') {
    const evaluate = compileCondition(condition, available);
    return { condition, isAboutStatus, isMet: (scope) => Boolean(evaluate(scope)) };
  }

  if (type !== 'regex' && type !== 'jsonpath') {
    throw new WorkflowFileError(`the criterion type ${toText(type)} is not supported`);
  }
  if (typeof context !== 'string') throw new WorkflowFileError(`a ${type} criterion needs a context`);

  const evaluateContext = compileExpression(context, available);
  const matches = await compileMatcher(type, condition);
  return {
    condition,
    isAboutStatus,
    isMet: (scope) => runWithTimeLimit(MAX_MATCH_MILLISECONDS, () => matches(evaluateContext(scope) ?? null)),
  };
}

async function compileMatcher(type: 'regex' | 'jsonpath', condition: string): Promise<ValueMatcher> {
  try {
    return type === 'regex' ? compileRegexMatcher(condition) : await compileJsonPathMatcher(condition);
  } catch (error) {
    throw new WorkflowFileError(`the ${type} ${condition} is not valid: ${getErrorMessage(error)}`, { cause: error });
  }
}

function compileRegexMatcher(source: string): ValueMatcher {
  const pattern = new RegExp(source);
  return (value) => value !== null && pattern.test(toText(value));
}

/** A JSONPath query (RFC 9535) matches if it selects at least one node. */
async function compileJsonPathMatcher(source: string): Promise<ValueMatcher> {
  // Few workflows need this library, so it is not loaded at start-up.
  const { jsonpath } = await import('json-p3');
  const query = jsonpath.compile(source);
  return (value) => query.match(value as JSONValue) !== undefined;
}
