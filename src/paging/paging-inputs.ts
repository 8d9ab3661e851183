import { asNumber, getAtPath } from '../base/json.js';
import { normalizeName } from '../base/suggestions.js';
import type { Operation } from '../catalog/operation.js';
import type { RequestInput } from '../request/build.js';
import { getBodyShape } from '../schema/operation-shapes.js';
import { Shape } from '../schema/shape.js';
import type { Spec } from '../spec/spec.js';

export interface InputLocation {
  place: 'params' | 'body';
  path: string[];
}

/** An input that paging might use. */
export interface PagingInput extends InputLocation {
  /** Without case, punctuation or a header's `X-`. */
  name: string;
  shape: Shape;
}

export const PAGING_NAMES = {
  token:
    /^(?:(?:next|start|starting)?(?:page|pagination|paging|continuation|next|skip)?(?:token|cursor)|(?:page)?after|continu(?:e|ation)|marker|pageinfo|scrollid|bookmark|exclusivestart\w+|next(?:page)?|offset|start|page)$/,
  after: /^(?:starting|start)?after(?:id)?$/,
  before: /^(?:ending)?before(?:id)?$/,
  page: /^(?:current)?page(?:number|num|no|index)?$/,
  offset: /^(?:page)?offset$|^(?:skip|from)$|^start(?:at|index|offset|row)?$/,
  size: /^(?:per(?:page)|(?:page)?(?:size|limit)|(?:items|results|records)perpage|max(?:results|items|records|count)|count|top|take|rows)$/,
};

export function normalizeFieldName(name: string): string {
  return normalizeName(name.replace(/^x-/i, ''));
}

const known = new WeakMap<object, PagingInput[]>();

/** Query and header parameters, body fields, and the fields of a `page` or `pagination` object among them. */
export function findPagingInputs(spec: Spec, operation: Operation): PagingInput[] {
  const cached = known.get(operation.success);
  if (cached) return cached;
  const body = operation.body && getBodyShape(spec, operation.body.media[0]);
  const outer = [
    ...operation.parameters
      .filter(({ location }) => location !== 'path')
      .map(
        ({ key, name, schema }): PagingInput => ({
          place: 'params',
          path: [key],
          name: normalizeFieldName(name),
          shape: new Shape(spec, [schema]),
        }),
      ),
    ...(body ? fieldsOf({ place: 'body', path: [], name: '', shape: body }) : []),
  ];
  const inputs = outer.flatMap((input) =>
    /^pag(?:e|ing|ination)/.test(input.name) && input.shape.properties.size > 0 ? fieldsOf(input) : input,
  );
  known.set(operation.success, inputs);
  return inputs;
}

function fieldsOf({ place, path, name: outer, shape }: PagingInput): PagingInput[] {
  return [...shape.properties].map(([name, schemas]) => ({
    place,
    path: [...path, name],
    name: outer && name === 'number' ? 'page' : normalizeFieldName(name),
    shape: shape.child(...schemas),
  }));
}

export function givenValue(input: RequestInput, { place, path }: InputLocation): unknown {
  return getAtPath(place === 'params' ? input.params : input.body?.value, path);
}

export function numberIn(value: unknown): number | undefined {
  return asNumber(value) ?? (typeof value === 'string' && /^\d{1,15}$/.test(value) ? Number(value) : undefined);
}

/** An input that counts, as opposed to a date or a token of the same name. */
export function isCounter({ shape, name }: PagingInput, others: PagingInput[]): boolean {
  // Far more often a time or a sender.
  if (name === 'from' && !others.some((other) => other.name === 'size') && !/offset/i.test(shape.description))
    return false;
  const mayBeTime = /^(?:start|from)/.test(name);
  const isNumber = shape.types.some((type) => type === 'integer' || type === 'number');
  if (/time|date|epoch/i.test(`${shape.format} ${mayBeTime ? shape.description : ''}`)) return false;
  return isNumber || (!mayBeTime && !/cursor|token/i.test(shape.description));
}
