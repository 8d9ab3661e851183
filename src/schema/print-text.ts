import { unique } from '../base/collections.js';
import { asString } from '../base/json.js';
import { truncate } from '../base/text.js';
import { SOURCE_NOTE } from '../catalog/id-sources.js';
import type { Field, Outline } from './outline.js';
import type { Shape } from './shape.js';

const FILE_TYPE = '{file: string}|{base64: string}';
const UNINFORMATIVE_FORMATS = new Set(['int32', 'double', 'float', 'binary']);
const INT32_LIMIT = 2 ** 31 - 1;
const LONGEST_PATTERN = 120;

/** TypeScript-like text. `bare` leaves out every comment, and prints on one line. */
export function printText(outline: Outline, bare: boolean): string {
  const type = typeOf(outline, bare);
  const comment = bare ? '' : commentOf(outline);
  if (!comment) return type;
  return type.includes('\n') ? `// ${comment}\n${type}` : `${type} // ${comment}`;
}

/** The model's text has no indentation, which would cost tokens. A person needs it. */
export function indentSchema(text: string): string {
  let depth = 0;
  const indented = (line: string) => {
    const code = line.replace(/'[^']*'|"[^"]*"|(?:^| )\/\/ .*/g, '');
    const indent = '  '.repeat(Math.max(0, depth - Number(code.startsWith('}'))));
    depth += code.split('{').length - code.split('}').length;
    return indent + line;
  };
  return text.split('\n').map(indented).join('\n');
}

// Single quotes, because a double quote costs an escape inside the JSON result.
export function literal(value: unknown): string {
  const json = typeof value === 'bigint' ? String(value) : String(JSON.stringify(value));
  return typeof value === 'string' && !/['"]/.test(value) ? `'${json.slice(1, -1)}'` : json;
}

function typeOf(outline: Outline, bare: boolean): string {
  return unionOf(outline, bare).join('|');
}

function unionOf(outline: Outline, bare: boolean): string[] {
  const members = unique([...nonNullUnion(outline, bare), ...(outline.shape.nullable ? ['null'] : [])]);
  return members.length > 0 ? members : ['never'];
}

function nonNullUnion(outline: Outline, bare: boolean): string[] {
  const { shape, values, items, alternatives, fields, omitted } = outline;
  const more = omitted > 0 ? [`…${omitted} more`] : [];
  if (shape.broken) return ['unknown'];
  if (values) return [...values.map((value) => truncate(literal(value), 2000)), ...more];
  if (shape.isBinary) return [FILE_TYPE];
  if (outline.folded) return [shape.likelyTypes.includes('array') ? '…[]' : '{…}'];
  const others = (type: string) => shape.types.filter((other) => other !== type);
  if (items) {
    const inner = unionOf(items, bare);
    return [
      inner.length > 1 || items.shape.isBinary || items.fields.length * items.alternatives.length > 0
        ? `(${inner.join('|')})[]`
        : `${inner[0]}[]`,
      ...others('array'),
    ];
  }
  if (outline.tuple.length > 0)
    return [`[${[...outline.tuple.map((item) => typeOf(item, true)), ...more].join(', ')}]`];
  const choices = unique(alternatives.flatMap((alternative) => unionOf(alternative, bare)));
  const isObject = fields.length > 0 || outline.mapValues || (omitted > 0 && shape.properties.size > 0);
  if (isObject) {
    const object = objectOf(outline, bare);
    return choices.length > 0 ? [`${object} & (${choices.join('|')})`] : [object, ...others('object')];
  }
  if (choices.length + more.length > 0 && choices.join() !== 'unknown') return [...choices, ...more];
  const types = shape.likelyTypes.map((type) => (type === 'array' ? 'unknown[]' : type));
  return types.length > 0 || shape.get('type') === 'null' ? types : ['unknown'];
}

function objectOf({ fields, mapValues, omitted }: Outline, bare: boolean): string {
  const member = (label: string, outline: Outline) => ({
    code: `${label}: ${typeOf(outline, bare)}`,
    comment: bare ? '' : commentOf(outline),
  });
  const members = fields.map((field) => member(labelOf(field), field.outline));
  if (mapValues) members.push(member('[key: string]', mapValues));
  if (omitted > 0) members.push({ code: `…${omitted} more`, comment: '' });
  if (members.every(({ code, comment }) => !comment && !code.includes('\n')))
    return `{${members.map(({ code }) => code).join(', ')}}`;
  // A comment goes on the line that names the field, not after its closing brace.
  const lines = members.map(({ code, comment }) =>
    comment ? code.replace(/\n|$/, (end) => ` // ${comment}${end}`) : code,
  );
  return `{\n${lines.join('\n')}\n}`;
}

function labelOf({ name, required }: Field): string {
  return (/^[\w$@.[\]-]+$/.test(name) ? name : literal(name)) + (required ? '' : '?');
}

function commentOf(outline: Outline): string {
  const inner = [outline.items ?? [], outline.alternatives].flat();
  const comment = outline.comment || (inner.find((part) => part.comment)?.comment ?? '');
  const itemNotes = outline.items ? notesOf(outline.items.shape).map((note) => `each ${note}`) : [];
  const notes = unique([
    ...notesOf(outline.shape),
    ...itemNotes,
    ...outline.alternatives.flatMap(({ shape }) => notesOf(shape)),
  ]);
  return [notes.length > 0 ? `(${notes.join(', ')})` : '', comment].filter(Boolean).join(' ');
}

function notesOf(shape: Shape): string[] {
  const { format, broken } = shape;
  const pattern = asString(shape.get('pattern'));
  const fallback = shape.get('default');
  const step = shape.limit('multipleOf');
  return [
    broken && `broken in the spec: ${truncate(broken, 300)}`,
    shape.get('deprecated') === true && 'deprecated',
    format && !UNINFORMATIVE_FORMATS.has(format) && truncate(format, 40),
    boundNote(shape, 'minimum', '>'),
    boundNote(shape, 'maximum', '<'),
    step !== undefined && `multiple of ${step}`,
    !shape.values && rangeNote(shape, 'Length', 'chars'),
    rangeNote(shape, 'Items', 'items'),
    rangeNote(shape, 'Properties', 'keys'),
    pattern && !format && `/${truncate(pattern, LONGEST_PATTERN).replaceAll('\n', '\\n')}/`,
    fallback !== undefined && fallback !== null && `default ${truncate(literal(fallback), 80)}`,
    asString(shape.get(SOURCE_NOTE)),
  ]
    .filter((note) => typeof note === 'string' && note !== '')
    .map(String);
}

function boundNote(shape: Shape, side: 'minimum' | 'maximum', sign: string): string | undefined {
  const bound = shape.bound(side);
  return bound && Math.abs(bound.value) < INT32_LIMIT
    ? `${sign}${bound.exclusive ? '' : '='}${bound.value}`
    : undefined;
}

function rangeNote(shape: Shape, keyword: string, unit: string): string | undefined {
  const [least, most] = [shape.limit(`min${keyword}`), shape.limit(`max${keyword}`)];
  if (most === undefined) return least ? `min ${least} ${unit}` : undefined;
  return least ? `${least}-${most} ${unit}` : `max ${most} ${unit}`;
}
