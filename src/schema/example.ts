import RandExp from 'randexp';
import { asArray, asStrings, isObject, type JsonObject, jsonByteLength } from '../base/json.js';
import type { Operation } from '../catalog/operation.js';
import type { Spec } from '../spec/spec.js';
import { compilePattern } from './constraints.js';
import { getBodyShape, getParamsShape } from './operation-shapes.js';
import type { Shape } from './shape.js';
import { validate } from './validate.js';

export interface Example {
  params?: JsonObject;
  body?: unknown;
}

const MOST_DEPTH = 12;
const MOST_STEPS = 5000;
const MOST_REPEATS = 200;
const LONGEST_TEXT = 5000;
const LONGEST_BORROWED = 80;
const PATTERN_TRIES = 12;

const BY_FORMAT = new Map<string | undefined, string>([
  ['date', '2025-01-31'],
  ['date-time', '2025-01-31T09:00:00Z'],
  ['time', '09:00:00'],
  ['duration', 'PT1H'],
  ['email', 'name@example.com'],
  ['uuid', '00000000-0000-4000-8000-000000000000'],
  ['uri', 'https://example.com'],
  ['url', 'https://example.com'],
  ['hostname', 'example.com'],
  ['ipv4', '192.0.2.1'],
  ['ipv6', '2001:db8::1'],
  ['byte', 'aGk='],
]);

/** The smallest call that passes validation. */
export function exampleCall(spec: Spec, { parameters, body }: Operation): Example {
  const required = parameters.filter((parameter) => parameter.required);
  const shapes = getParamsShape(spec, required);
  const params = required.map(({ key, location }) => {
    // A path needs something to put in its segment.
    const filled =
      location === 'path' ? { minLength: 1, minItems: 1, minProperties: 1, not: { enum: ['.', '..'] } } : {};
    return [key, new Maker().make((shapes.property(key) ?? shapes.child()).and(filled), 0)];
  });
  const shape = body && getBodyShape(spec, body.media[0]);
  const value = shape && new Maker().make(shape, 0);
  const needsBody = body?.required || (isObject(value) && Object.keys(value).length > 0);
  return { ...(params.length > 0 && { params: Object.fromEntries(params) }), ...(needsBody && { body: value }) };
}

class Maker {
  private steps = 0;

  make(shape: Shape, depth: number): unknown {
    if (depth > MOST_DEPTH || ++this.steps > MOST_STEPS) return null;
    let first: unknown;
    for (const candidate of this.candidates(shape, depth)) {
      if (candidate === undefined) continue;
      first ??= candidate;
      const { problems, conversions } = validate(candidate, shape, 'example', { now: 0, isText: false });
      if (problems.length + conversions === 0) return candidate;
    }
    return shape.nullable ? null : (first ?? null);
  }

  /** Values that may fit, the most natural first. */
  private *candidates(shape: Shape, depth: number): Generator<unknown> {
    const { variants, values } = shape;
    if (variants.length > 0) {
      for (const variant of variants) yield this.make(variant, depth + 1);
      return;
    }
    if (shape.isBinary) yield { base64: 'aGk=' };
    const stated = [shape.get('example'), ...asArray(shape.get('examples')), shape.get('default')];
    yield* stated.filter(
      (value) => typeof value !== 'object' && value !== '' && jsonByteLength(value) <= LONGEST_BORROWED,
    );
    if (values) yield* [...values.filter((value) => value !== '').slice(0, 20), ''];
    const types = shape.likelyTypes;
    for (const type of types.length > 0 ? types : ['string']) {
      if (type === 'object') yield this.object(shape, depth);
      else if (type === 'array') yield this.array(shape, depth);
      else if (type === 'boolean') yield true;
      else yield* type === 'string' ? strings(shape) : numbers(shape, type === 'integer');
    }
  }

  private object(shape: Shape, depth: number): JsonObject {
    const isWritable = (name: string) => shape.property(name)?.get('readOnly') !== true;
    const names = new Set(shape.required.filter(isWritable));
    const least = Math.min(shape.limit('minProperties') ?? 0, MOST_REPEATS);
    const spare = [
      ...[...shape.properties.keys()].filter(isWritable),
      ...Array.from({ length: least }, (_, index) => `key${index + 1}`),
    ];
    for (const name of spare) if (names.size < least) names.add(name);
    return Object.fromEntries(
      [...names].map((name) => [
        name,
        this.make(shape.property(name) ?? (shape.additional || shape.child()), depth + 1),
      ]),
    );
  }

  /** One item even where none is allowed: an empty array shows nothing, and vanishes from a query or form. */
  private array(shape: Shape, depth: number): unknown[] {
    const { tuple, items } = shape;
    const wanted = Math.max(shape.limit('minItems') ?? 0, depth < MOST_DEPTH / 2 ? 1 : 0);
    const made: unknown[] = [];
    while (made.length < Math.min(wanted, shape.limit('maxItems') ?? MOST_REPEATS, MOST_REPEATS)) {
      const distinct =
        shape.get('uniqueItems') === true && made.length > 0 ? items.and({ not: { enum: [...made] } }) : items;
      made.push(this.make(tuple[made.length] ?? distinct, depth + 1));
    }
    return made;
  }
}

function* numbers(shape: Shape, whole: boolean): Generator<number> {
  const [low, high] = [shape.bound('minimum')?.value, shape.bound('maximum')?.value];
  const step = shape.limit('multipleOf') ?? 1;
  if (shape.format === 'unix-time') yield 1_738_314_000;
  yield* [1, step, 0];
  for (const bound of [low, high]) {
    if (bound !== undefined) yield* [0, 1, -1].map((offset) => (Math.ceil(bound / step) + offset) * step);
  }
  if (!whole && low !== undefined && high !== undefined) yield (low + high) / 2;
  yield* [2, 3, 4, 5];
}

function* strings(shape: Shape): Generator<string | undefined> {
  const least = Math.min(shape.limit('minLength') ?? 0, LONGEST_TEXT);
  const sized = (text: string, filler: string) => text.padEnd(least, filler).slice(0, shape.limit('maxLength'));
  yield BY_FORMAT.get(shape.format);
  yield* [sized('string', 'x'), sized('1', '1'), sized('A', 'A'), sized('a', 'a')];
  for (const source of asStrings(shape.all('pattern'))) {
    for (let attempt = 0; attempt < PATTERN_TRIES; attempt++) {
      const text = textMatching(source, attempt, least);
      yield* text === undefined ? [] : [text, sized(text, text.at(-1) ?? 'a')];
    }
  }
}

/** The same text for the same attempt. The first is the shortest; later ones vary. */
function textMatching(source: string, attempt: number, least: number): string | undefined {
  const pattern = compilePattern(source);
  let seed = attempt;
  let draws = 0;
  try {
    const generator = new RandExp(
      new RegExp(pattern?.source.replace(/\\p\{N\w?\}/g, '\\d').replace(/\\p\{\w+\}/g, 'a') ?? ''),
    );
    generator.max = Math.max(2, Math.ceil((least * attempt) / 4));
    generator.randInt = (from, to) => {
      if (++draws > LONGEST_TEXT || from > LONGEST_TEXT) throw new RangeError('The pattern asks for too long a text.');
      seed = (seed * 1_103_515_245 + 12_345) % 2 ** 31;
      return attempt === 0 ? from : from + (Math.floor(seed / 2 ** 8) % (Math.min(to - from, attempt * 8 + least) + 1));
    };
    return generator.gen();
  } catch {
    return undefined;
  }
}
