import { takeSentences, toPlainText } from '../base/text.js';
import { fieldPath } from './field-path.js';
import type { Shape } from './shape.js';

/** How much of a schema to show. */
export interface Detail {
  /** Levels of objects. A required field takes only half a level. */
  depth: number;
  /** Characters of each description. */
  comment: number;
  /** Characters of each list of allowed values. */
  values: number;
  /** Fields or alternatives in each place. */
  members: number;
}

export interface Field {
  name: string;
  required: boolean;
  outline: Outline;
}

/** The part of a schema that will be shown. The printers add nothing to it. */
export interface Outline {
  shape: Shape;
  comment: string;
  /** An object or a union whose inside is not shown. */
  folded: boolean;
  fields: Field[];
  alternatives: Outline[];
  tuple: Outline[];
  items?: Outline;
  mapValues?: Outline;
  values?: unknown[];
  /** Members or allowed values that are left out. */
  omitted: number;
}

export interface OutlineRequest {
  path: string;
  direction: 'request' | 'response';
  detail: Detail;
  /** Shows just these of the outermost members or values. */
  window?: { start: number; count: number };
}

export interface Outlined {
  outline: Outline;
  folded: string[];
  /** How many outermost members or values there are. */
  total: number;
}

interface Place {
  path: string;
  depth: number;
  /** What encloses it, to tell recursion. */
  within: readonly unknown[];
  isRoot: boolean;
  /** Unions and arrays passed since the last field. */
  wrappers: number;
  /** Where to open it if it is folded whole. */
  openAt: string;
}

/** More than can fit in any result. */
const MOST_NODES = 1500;
const MOST_WRAPPERS = 5;
const SMALL_ENVELOPE = 8;
const SMALL_WRAPPER = 2;

class TooBig extends Error {}

/** Undefined where that much detail could never fit. */
export function outlineOf(shape: Shape, request: OutlineRequest): Outlined | undefined {
  const outliner = new Outliner(request);
  const { path, detail } = request;
  try {
    const outline = outliner.visit(shape, {
      path,
      depth: detail.depth,
      within: [],
      isRoot: true,
      wrappers: 0,
      openAt: path,
    });
    return { outline, folded: [...outliner.folded], total: outliner.total };
  } catch (error) {
    if (error instanceof TooBig) return undefined;
    throw error;
  }
}

class Outliner {
  readonly folded = new Set<string>();
  total = 0;
  private nodes = 0;

  constructor(private readonly request: OutlineRequest) {}

  visit(shape: Shape, place: Place): Outline {
    if (++this.nodes > MOST_NODES) throw new TooBig();
    const { comment: length } = this.request.detail;
    const comment = length > 0 ? takeSentences(toPlainText(shape.description.slice(0, 2000)), length) : '';
    const outline: Outline = { shape, comment, folded: false, fields: [], alternatives: [], tuple: [], omitted: 0 };
    const { values } = shape;
    if (values) return { ...outline, ...this.values(values, place) };
    if (shape.isBinary) return outline;
    const identity = shape.get('properties') ?? shape.get('oneOf') ?? shape.get('anyOf') ?? shape.get('items');
    const recurs = identity !== undefined && place.within.includes(identity);
    const inside = { ...place, within: [...place.within, identity], wrappers: place.wrappers + 1 };
    const hasFields = shape.properties.size > 0 && !place.isRoot;
    const hasInside = shape.properties.size > 0 || shape.options.length > 0 || !!shape.get('items');
    if ((hasFields && place.depth <= 0) || (hasInside && (recurs || place.wrappers > MOST_WRAPPERS))) {
      this.folded.add(place.openAt);
      return { ...outline, folded: true };
    }
    if (shape.get('items') && !Array.isArray(shape.get('items')) && shape.tuple.length + shape.options.length === 0) {
      return { ...outline, items: this.visit(shape.items, inside) };
    }
    return { ...outline, ...this.members(shape, inside) };
  }

  private values(values: unknown[], place: Place): Partial<Outline> {
    const { window, detail } = this.request;
    if (place.isRoot) this.total = values.length;
    if (place.isRoot && window) return { values: values.slice(window.start, window.start + window.count) };
    let length = 0;
    const fitting = values.findIndex((value) => {
      length += String(JSON.stringify(value)).length + 1;
      return length > detail.values;
    });
    if (fitting < 0) return { values };
    this.folded.add(place.path);
    return { values: values.slice(0, fitting), omitted: values.length - fitting };
  }

  private members(shape: Shape, place: Place): Partial<Outline> {
    const fields = this.visibleFields(shape);
    const { options, tuple, additional } = shape;
    const others = [...options, ...tuple].map((other, index) => ({ shape: other, index }));
    const all = [...fields, ...others];
    if (place.isRoot) this.total = all.length;
    const window = place.isRoot ? this.request.window : undefined;
    // Links say the least, so they are the first to go.
    const isLink = (member: (typeof all)[number]) =>
      Number('name' in member && /_url$/.test(member.name) && this.request.direction === 'response');
    const kept = new Set(
      window
        ? all.slice(window.start, window.start + window.count)
        : [...all].sort((a, b) => isLink(a) - isLink(b)).slice(0, this.request.detail.members),
    );
    const omitted = window ? 0 : all.length - kept.size;
    if (omitted > 0) this.folded.add(place.path);

    const child = (path: string, cost: number): Place => ({
      ...place,
      path,
      openAt: path,
      depth: place.depth - cost,
      isRoot: false,
      wrappers: 0,
    });
    const shownFields = fields
      .filter((field) => kept.has(field))
      .map(({ name, required, shape: inner }) => {
        const cost = this.costOf(inner, required, place.isRoot ? fields.length : Number.POSITIVE_INFINITY);
        return { name, required, outline: this.visit(inner, child(fieldPath(place.path, name), cost)) };
      });
    const shownOthers = others
      .filter((other) => kept.has(other))
      .map(({ shape: inner, index }) => {
        const path = `${place.path}#${index + 1}`;
        const at = { ...place, path, isRoot: false, openAt: place.isRoot ? path : place.openAt };
        return { isOption: index < options.length, outline: this.visit(inner, at) };
      });
    const hasMap = additional && additional.parts.length > 0 && place.depth > -2 && !window?.start;
    return {
      fields: shownFields,
      alternatives: shownOthers.filter(({ isOption }) => isOption).map(({ outline }) => outline),
      tuple: shownOthers.filter(({ isOption }) => !isOption).map(({ outline }) => outline),
      mapValues: hasMap ? this.visit(additional, child(`${place.path}.*`, 1)) : undefined,
      omitted,
    };
  }

  private costOf(field: Shape, required: boolean, outermostFields: number): number {
    // A body such as {message, saveToSentItems} says nothing until its one object is open.
    if (this.request.direction === 'request') return required || outermostFields <= SMALL_WRAPPER ? 0.5 : 1;
    // What a list's envelope holds is the real answer.
    return outermostFields <= SMALL_ENVELOPE && field.get('items') ? 0 : 1;
  }

  private visibleFields(shape: Shape) {
    const hiddenBy = this.request.direction === 'request' ? 'readOnly' : 'writeOnly';
    const required = new Set(shape.required);
    return [...new Set([...shape.properties.keys(), ...required])]
      .map((name) => ({ name, required: required.has(name), shape: shape.property(name) ?? shape.child() }))
      .filter((field) => field.shape.get(hiddenBy) !== true || this.request.path === 'params')
      .sort((a, b) => Number(b.required) - Number(a.required));
  }
}
