// Arazzo 1.0, "Runtime Expressions". An expression is checked and compiled when the file is loaded, so that a mistake
// in it is found before any step runs.

import { ScoutError } from '../base/errors.js';
import { getAtPath, getOwn, type JsonObject } from '../base/json.js';
import { tryDecodeUri } from '../base/paths.js';
import { WorkflowFileError } from './errors.js';

/** Splits `$inputs.pet.name` into the source `inputs` and the rest `pet.name`. */
const SOURCE_AND_REST = /^\$(\w+)\.?(.*)$/s;
/** What follows `$steps.`: a step id, `.outputs.`, and a reference to one of the outputs. */
const STEP_OUTPUT = /^([^.]+)\.outputs\.(.+)$/;
/** What separates the keys in `items[0].name`. */
const KEY_SEPARATORS = /[.[\]]+/;
const HEADER_PREFIX = 'header.';

export interface StepResponse {
  url: string;
  method: string;
  statusCode: number;
  /** The names are in lower case. */
  headers: Record<string, string>;
  body: unknown;
}

/** The values that expressions read while a workflow runs. */
export interface RuntimeValues {
  inputs: JsonObject;
  /** Returns the value at `path` in an output of an earlier step. `expression` is the whole text, for messages. */
  getOutput: (stepId: string, outputName: string, path: string[], expression: string) => unknown;
  /** The response of the current step, after it has arrived. */
  response?: StepResponse;
}

/** What an expression may refer to at one place in a workflow. */
export interface AvailableNames {
  inputs: string[];
  /** The output names of each earlier step, by step id. */
  outputsByStep: Map<string, string[]>;
  hasResponse: boolean;
}

/** Computes a value while the workflow runs. */
export type Evaluator = (scope: RuntimeValues) => unknown;

export function compileExpression(expression: string, available: AvailableNames): Evaluator {
  const [, source = '', rest = ''] = SOURCE_AND_REST.exec(expression) ?? [];
  if (source === 'inputs') return compileInput(expression, rest, available);
  if (source === 'steps') return compileStepOutput(expression, rest, available);

  const isResponseField = source === 'url' || source === 'method' || source === 'statusCode';
  if (isResponseField && rest === '') {
    checkResponseIsAvailable(expression, available);
    return ({ response }) => response?.[source];
  }

  if (source === 'response' && rest.startsWith(HEADER_PREFIX)) {
    checkResponseIsAvailable(expression, available);
    const headerName = rest.slice(HEADER_PREFIX.length).toLowerCase();
    return ({ response }) => getOwn(response?.headers, headerName);
  }

  if (source === 'response' && rest.startsWith('body')) {
    checkResponseIsAvailable(expression, available);
    const reference = parseReference(rest, ['body']);
    if (!reference) throw unknownNameError(expression, 'part of the response', ['body']);
    return ({ response }) => getAtPath(response?.body, reference.path);
  }

  throw new WorkflowFileError(`the expression ${expression} is not supported`);
}

/** RFC 6901, sections 4 and 6: returns the keys of a JSON Pointer, which may be percent-encoded. */
export function parseJsonPointer(pointer: string): string[] {
  const tokens = pointer.split('/').slice(1);
  return tokens.map((token) => tryDecodeUri(token).replaceAll('~1', '/').replaceAll('~0', '~'));
}

export function missingOutputError(expression: string): ScoutError {
  return new ScoutError('upstream_error', `${expression} has no value: the earlier reply did not contain it.`);
}

function compileInput(expression: string, rest: string, available: AvailableNames): Evaluator {
  const reference = parseReference(rest, available.inputs);
  if (!reference) throw unknownNameError(expression, 'input', available.inputs);

  return ({ inputs }) => getAtPath(inputs, [reference.name, ...reference.path]);
}

function compileStepOutput(expression: string, rest: string, available: AvailableNames): Evaluator {
  const [, stepId = '', outputText = ''] = STEP_OUTPUT.exec(rest) ?? [];
  const outputNames = available.outputsByStep.get(stepId);
  if (!outputNames) {
    throw new WorkflowFileError(`${expression} is not of the form $steps.<an earlier step>.outputs.<name>`);
  }

  const reference = parseReference(outputText, outputNames);
  if (!reference) throw unknownNameError(expression, `output of ${stepId}`, outputNames);

  return (scope) => scope.getOutput(stepId, reference.name, reference.path, expression);
}

function checkResponseIsAvailable(expression: string, available: AvailableNames): void {
  if (!available.hasResponse) {
    throw new WorkflowFileError(`${expression} can be used only in a step's successCriteria and outputs`);
  }
}

/**
 * Splits `pet.tags[0]#/id` into the name `pet` and the path `tags`, `0`, `id`. A name may itself contain dots, so the
 * longest of `names` that fits is taken. Returns undefined if none fits.
 */
function parseReference(text: string, names: string[]): { name: string; path: string[] } | undefined {
  const [dottedPath = '', pointer = ''] = text.split('#');
  const fittingNames = names.filter((name) => startsWithName(dottedPath, name));
  const [name] = fittingNames.sort((a, b) => b.length - a.length);
  if (name === undefined) return undefined;

  const keys = dottedPath.slice(name.length).split(KEY_SEPARATORS).filter(Boolean);
  return { name, path: [...keys, ...parseJsonPointer(pointer)] };
}

function startsWithName(dottedPath: string, name: string): boolean {
  return dottedPath === name || dottedPath.startsWith(`${name}.`) || dottedPath.startsWith(`${name}[`);
}

function unknownNameError(expression: string, noun: string, names: string[]): WorkflowFileError {
  const choices = names.length > 0 ? `the choices are ${names.join(', ')}` : 'there are none';
  return new WorkflowFileError(`${expression} does not match any ${noun}; ${choices}`);
}
