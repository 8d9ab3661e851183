import { ScoutError } from '../base/errors.js';
import { getAtPath, getOwn, isObject, type JsonObject, mapValues } from '../base/json.js';
import { tryDecodeUri } from '../base/paths.js';
import { toText } from '../request/styles.js';

// Arazzo 1.0, "Runtime Expressions".

export interface StepResponse {
  url: string;
  method: string;
  statusCode: number;
  headers: Record<string, string>;
  body: unknown;
}

export interface Scope {
  inputs: JsonObject;
  /** Gives a part of an earlier step's output. */
  output: (step: string, name: string, path: string[], text: string) => unknown;
  response?: StepResponse;
}

/** What an expression may refer to at one place in a workflow. */
export interface Known {
  inputs: string[];
  /** The names of each earlier step's outputs. */
  outputs: Map<string, string[]>;
  hasResponse: boolean;
}

/** A value that is worked out when the workflow runs. */
export type Template = (scope: Scope) => unknown;

/** Something in a workflow that is wrong or not supported. The reader adds where. */
export class Unsupported extends Error {}

const EXPRESSION = /^\$(?:[a-zA-Z]+\.\S+|url|method|statusCode)$/;
const EMBEDDED = /\{(\$[a-zA-Z][^{}\s]*)\}/g;

export function pointerPath(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((part) => tryDecodeUri(part).replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** Splits `name.a[0]#/b` into one of the names, which may have dots of their own, and the path under it. */
function split(text: string, names: string[], kind: string, whole: string): [string, string[]] {
  const [dotted = '', pointer = ''] = text.split('#');
  const name = names
    .filter((known) => dotted.startsWith(known) && /^(?:$|[.[])/.test(dotted.slice(known.length)))
    .sort((a, b) => b.length - a.length)[0];
  if (name === undefined)
    throw new Unsupported(
      `${whole} names no ${kind}; ${names.length > 0 ? `there are ${names.join(', ')}` : 'there is none'}`,
    );
  return [
    name,
    [
      ...dotted
        .slice(name.length)
        .split(/[.[\]]+/)
        .filter(Boolean),
      ...pointerPath(pointer),
    ],
  ];
}

export function compileExpression(text: string, known: Known): Template {
  const [, root = '', rest = ''] = /^\$(\w+)\.?(.*)$/s.exec(text) ?? [];
  if (root === 'inputs') {
    const [name, path] = split(rest, known.inputs, 'input', text);
    return ({ inputs }) => getAtPath(inputs, [name, ...path]);
  }
  if (root === 'steps') {
    const [, step = '', output = ''] = /^([^.]+)\.outputs\.(.+)$/.exec(rest) ?? [];
    const names = known.outputs.get(step);
    if (!names) throw new Unsupported(`${text} is not of the form $steps.<an earlier step>.outputs.<name>`);
    const [name, path] = split(output, names, `output of ${step}`, text);
    return (scope) => scope.output(step, name, path, text);
  }
  const isSimple = (root === 'url' || root === 'method' || root === 'statusCode') && rest === '';
  if (!isSimple && !(root === 'response' && /^(?:body|header\.)/.test(rest)))
    throw new Unsupported(`the expression ${text} is not supported`);
  if (!known.hasResponse) throw new Unsupported(`${text} can be used only in a step's successCriteria and outputs`);
  if (isSimple) return ({ response }) => response?.[root];
  if (rest.startsWith('header.'))
    return ({ response }) => getOwn(response?.headers, rest.slice('header.'.length).toLowerCase());
  const [, path] = split(rest, ['body'], 'part of the response', text);
  return ({ response }) => getAtPath(response?.body, path);
}

/** A value with expressions in it. What they give is data: it is never read as an expression again. */
export function compileValue(value: unknown, known: Known, encode = (text: string) => text): Template {
  if (Array.isArray(value)) {
    const items = value.map((item) => compileValue(item, known));
    return (scope) => items.map((item) => item(scope)).filter((item) => item !== undefined);
  }
  if (isObject(value)) {
    const members = Object.entries(mapValues(value, (member) => compileValue(member, known)));
    return (scope) =>
      Object.fromEntries(
        members.map(([key, member]) => [key, member(scope)]).filter(([, member]) => member !== undefined),
      );
  }
  if (Number.isInteger(value) && !Number.isSafeInteger(value))
    throw new Unsupported(`a number near ${value} is beyond 2^53 and would lose digits; put it in quotes`);
  if (typeof value !== 'string') return () => value;
  if (EXPRESSION.test(value)) return compileExpression(value, known);
  const parts = value.split(EMBEDDED).map((part, index) => (index % 2 === 0 ? part : compileExpression(part, known)));
  return (scope) =>
    parts.map((part) => (typeof part === 'string' ? part : encode(toText(part(scope) ?? null)))).join('');
}

/** A JSON payload that is written as text becomes a structure, so that no value can break out of its place. */
export function structureOfJson(text: string): unknown {
  const quoted = text.replace(/"(?:[^"\\]|\\.)*"|\{(\$[a-zA-Z][^{}\s]*)\}/g, (found, bare?: string) =>
    bare ? JSON.stringify(bare) : found,
  );
  try {
    return EXPRESSION.test(text) ? text : JSON.parse(quoted);
  } catch {
    throw new Unsupported('its payload is not valid JSON');
  }
}

export function missingOutput(text: string): ScoutError {
  return new ScoutError('upstream_error', `${text} has no value: the earlier reply did not hold it.`);
}
