// A field path names a part of a schema, such as `body.line_items.price`. Its steps are:
//
//   .name      a field
//   ["a.b"]    a field whose name contains punctuation or spaces
//   .*         the values of a map
//   #2         the second alternative of a union, or the second item of a tuple
//   [] or [0]  the items of an array; this step may be left out

import { ScoutError } from '../base/errors.js';
import { tryParseJson } from '../base/exact-json.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import type { Shape } from './shape.js';

/** One step of the syntax above, at the start of the text. */
const FIRST_STEP = /^(?:\.(?<plainName>[^.[#]+)|\[(?<quotedName>"(?:[^"\\]|\\.)*")\]|#(?<position>[1-9]\d*)|\[\d*\])/;

/** A field name that needs no quotes, because it has no space and no character that starts a step. */
const PLAIN_NAME = /^[^.[#\s]+$/;

/** An array can contain itself, so the search for its innermost items needs a limit. */
const MAX_ARRAY_DEPTH = 8;
const MAX_QUOTED_STEP_CHARS = 100;

/** `text` is the step as it was written. */
type PathStep =
  | { kind: 'field' | 'mapValues'; text: string; name: string }
  | { kind: 'alternative'; text: string; index: number }
  | { kind: 'arrayItems' | 'invalid'; text: string };

/** Follows `steps`, which is the part of a path after `rootPath`. Throws if a step does not exist. */
export function getShapeAtPath(root: Shape, rootPath: string, steps: string): Shape {
  let shape = root;
  let offset = 0;

  while (offset < steps.length) {
    const containers = getFieldContainers(shape);
    const fieldNames = containers.flatMap((container) => [...container.properties.keys()]);
    const remaining = steps.slice(offset);
    const parsedStep = parseFirstStep(remaining);
    const step = extendToDottedName(parsedStep, remaining, fieldNames);

    const next = followStep(step, shape, containers);
    if (!next) throw unknownStepError(rootPath + steps.slice(0, offset), parsedStep, fieldNames);

    shape = next;
    offset += step.text.length;
  }
  return shape;
}

export function joinFieldPath(parentPath: string, name: string): string {
  const needsQuotes = name === '*' || !PLAIN_NAME.test(name);
  return needsQuotes ? `${parentPath}[${JSON.stringify(name)}]` : `${parentPath}.${name}`;
}

function parseFirstStep(steps: string): PathStep {
  const match = FIRST_STEP.exec(steps);
  if (!match?.groups) return { kind: 'invalid', text: steps };

  const [text] = match;
  const { plainName, quotedName, position } = match.groups;
  if (plainName === '*') return { kind: 'mapValues', text, name: plainName };
  if (plainName !== undefined) return { kind: 'field', text, name: plainName };
  if (quotedName !== undefined) return { kind: 'field', text, name: String(tryParseJson(quotedName)) };
  if (position !== undefined) return { kind: 'alternative', text, index: Number(position) - 1 };
  return { kind: 'arrayItems', text };
}

/** A field name that contains dots, such as Microsoft Graph's `@odata.type`, is also understood without quotes. */
function extendToDottedName(step: PathStep, remaining: string, fieldNames: string[]): PathStep {
  if (!('name' in step) || fieldNames.includes(step.name)) return step;

  const afterDot = `${remaining.slice(1)}.`;
  const dottedName = fieldNames.find((name) => afterDot.startsWith(`${name}.`));
  return dottedName === undefined ? step : { kind: step.kind, text: `.${dottedName}`, name: dottedName };
}

function followStep(step: PathStep, shape: Shape, containers: Shape[]): Shape | undefined {
  switch (step.kind) {
    case 'field':
      return containers.map((container) => container.getProperty(step.name)).find(Boolean);
    case 'mapValues':
      return containers.map((container) => container.additionalProperties).find(Boolean) || undefined;
    case 'alternative':
      return getNumberedMembers(unwrapArrays(shape))[step.index];
    case 'arrayItems':
      // The next step looks inside arrays anyway.
      return shape;
    case 'invalid':
      return undefined;
  }
}

/** The shapes whose fields the next step may name. A caller does not need to know which alternative has a field. */
function getFieldContainers(shape: Shape): Shape[] {
  const itemShape = unwrapArrays(shape);
  return [shape, itemShape, ...getNumberedMembers(itemShape).map(unwrapArrays)];
}

/** The shapes that `#1`, `#2` and so on refer to. */
function getNumberedMembers(shape: Shape): Shape[] {
  return [...shape.alternatives, ...shape.tupleItems];
}

/** The shape of the innermost items of an array. Any other shape is returned as it is. */
function unwrapArrays(shape: Shape): Shape {
  let current = shape;
  for (let depth = 0; depth < MAX_ARRAY_DEPTH; depth++) {
    if (!current.getKeyword('items') || current.alternatives.length > 0) break;
    current = current.items;
  }
  return current;
}

function unknownStepError(parentPath: string, step: PathStep, fieldNames: string[]): ScoutError {
  const name = 'name' in step ? step.name : step.text;
  return new ScoutError(
    'invalid_arguments',
    `${parentPath} has no part "${truncate(name, MAX_QUOTED_STEP_CHARS)}".`,
    suggest(name, fieldNames, 'fields'),
  );
}
