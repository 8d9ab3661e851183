import { ScoutError } from '../base/errors.js';
import { tryParseJson } from '../base/exact-json.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import type { Shape } from './shape.js';

// A path is `body.line_items.price`. Arrays take no step, `#2` is the second alternative, `.*` the values of a map,
// and a name with other punctuation is written `["a.b"]`.

const STEP = /\.([^.[#]+)|\[("(?:[^"\\]|\\.)*")\]|#([1-9]\d*)|\[\d*\]/y;
const MOST_ARRAY_NESTING = 8;

export function fieldPath(parent: string, name: string): string {
  return /^[^.[#\s]+$/.test(name) && name !== '*' ? `${parent}.${name}` : `${parent}[${JSON.stringify(name)}]`;
}

function withoutArrays(shape: Shape): Shape {
  let inner = shape;
  for (let level = 0; level < MOST_ARRAY_NESTING && inner.get('items') && inner.options.length === 0; level++)
    inner = inner.items;
  return inner;
}

function alternativesOf(shape: Shape): Shape[] {
  return [...shape.options, ...shape.tuple];
}

/** The shapes whose fields may be named directly: a model should not need to know which alternative has one. */
function holders(shape: Shape): Shape[] {
  const inner = withoutArrays(shape);
  return [shape, inner, ...alternativesOf(inner).map(withoutArrays)];
}

export function locate(root: Shape, rootPath: string, steps: string): Shape {
  let shape = root;
  let position = 0;
  while (position < steps.length) {
    STEP.lastIndex = position;
    const [step = steps.slice(position), plain, quoted, ordinal] = STEP.exec(steps) ?? [];
    const name = quoted === undefined ? plain : String(tryParseJson(quoted));
    const places = holders(shape);
    const names = places.flatMap((holder) => [...holder.properties.keys()]);
    // A name with dots, such as @odata.type, is understood unquoted too.
    const rest = steps.slice(position + 1);
    const dotted =
      name !== undefined && !names.includes(name)
        ? names.find((known) => `${rest}.`.startsWith(`${known}.`))
        : undefined;
    const wanted = dotted ?? name;
    let next: Shape | undefined;
    if (ordinal) next = alternativesOf(withoutArrays(shape))[Number(ordinal) - 1];
    else if (plain === '*') next = places.map((holder) => holder.additional || undefined).find(Boolean);
    else if (wanted !== undefined) next = places.map((holder) => holder.property(wanted)).find(Boolean);
    else if (/^\[\d*\]$/.test(step)) next = shape;
    if (!next) {
      const message = `${rootPath}${steps.slice(0, position)} has no part "${truncate(name ?? step, 100)}".`;
      throw new ScoutError('invalid_arguments', message, suggest(name ?? step, names, 'fields'));
    }
    shape = next;
    position += dotted === undefined ? step.length : dotted.length + 1;
  }
  return shape;
}
