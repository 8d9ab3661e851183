import { findLargestFitting } from '../base/collections.js';
import { type JsonObject, jsonByteLength } from '../base/json.js';
import { getNextOffset, readOffset } from '../base/offset-cursor.js';
import { takeStart, toPlainText } from '../base/text.js';
import { type Detail, type OutlineRequest, outlineOf } from './outline.js';
import { printJsonSchema } from './print-json-schema.js';
import { printText } from './print-text.js';
import type { Shape } from './shape.js';

export type SchemaFormat = 'text' | 'json-schema';

export interface Rendered {
  schema: string | JsonObject;
  folded: string[];
  next?: string;
}

export interface RenderTarget {
  shape: Shape;
  path: string;
  direction: OutlineRequest['direction'];
  format: SchemaFormat;
}

/** Tried in order. Each has its own ceiling, so that depth is spent only where it is cheap. */
type Level = Detail & { bytes: number };

const ALL = Number.POSITIVE_INFINITY;

const INPUT_LEVELS: Level[] = [
  { depth: 4, comment: 140, values: 240, members: ALL, bytes: 1500 },
  { depth: 2, comment: 100, values: 240, members: ALL, bytes: 2200 },
  { depth: 1, comment: 100, values: 160, members: ALL, bytes: 4000 },
  { depth: 1, comment: 50, values: 120, members: ALL, bytes: 4500 },
  { depth: 1, comment: 0, values: 80, members: ALL, bytes: ALL },
  ...[80, 40, 20, 8, 3].map((members) => ({ depth: 0.5, comment: 0, values: 80, members, bytes: ALL })),
];

const OUTPUT_LEVELS: Level[] = [
  { depth: 2, comment: 0, values: 80, members: ALL, bytes: 400 },
  ...[48, 32, 24, 18, 12, 6].map((members) => ({ depth: 1, comment: 0, values: 60, members, bytes: 720 })),
];

const OPENED_LEVELS: Level[] = [
  { depth: 4, comment: 600, values: 1000, members: ALL, bytes: 3000 },
  { depth: 2, comment: 200, values: 400, members: ALL, bytes: 5000 },
  { depth: 1, comment: 200, values: 240, members: ALL, bytes: ALL },
];

const PAGED: Detail = { depth: 1, comment: 100, values: 160, members: 24 };
const LEAST: Detail = { depth: 0, comment: 0, values: 0, members: 0 };
/** JSON Schema says the same in more bytes. */
const JSON_SCHEMA_ALLOWANCE = 2;
const OWN_COMMENT_BYTES = 2400;
const MOST_IN_A_PAGE = 1000;

interface Manner {
  window?: OutlineRequest['window'];
  bare?: boolean;
  comment?: string;
}

function render(target: RenderTarget, detail: Detail, { window, bare = false, comment }: Manner) {
  const outlined = outlineOf(target.shape, { ...target, detail, window });
  if (!outlined) return undefined;
  const outline = { ...outlined.outline, comment: comment ?? outlined.outline.comment };
  const partial = window !== undefined && window.count < outlined.total;
  const schema = target.format === 'text' ? printText(outline, bare) : printJsonSchema(outline, partial);
  return { schema, folded: outlined.folded, total: outlined.total };
}

function firstFitting(target: RenderTarget, levels: Level[], budget: number, manner: Manner) {
  const allowance = target.format === 'text' ? 1 : JSON_SCHEMA_ALLOWANCE;
  for (const level of levels) {
    const rendered = render(target, level, manner);
    if (rendered && sizeOf(rendered) <= Math.min(budget, level.bytes * allowance)) return rendered;
  }
  return undefined;
}

export function sizeOf({ schema, folded }: Rendered): number {
  return jsonByteLength(schema) + jsonByteLength(folded);
}

function foldedWhole({ path, format }: RenderTarget): Rendered {
  return { schema: format === 'text' ? '{…}' : { $comment: 'folded' }, folded: [path] };
}

/** A schema as part of an operation's overview. What a call takes gets comments; what it returns, only names and types. */
export function renderOverview(target: RenderTarget, budget: number): Rendered {
  const isInput = target.direction === 'request';
  return (
    firstFitting(target, isInput ? INPUT_LEVELS : OUTPUT_LEVELS, budget, { bare: !isInput && !target.shape.broken }) ??
    foldedWhole(target)
  );
}

/** One part in full: at once if it fits, or else a page of its members. */
export function renderOpened(target: RenderTarget, budget: number, cursor: string | undefined): Rendered {
  const description = toPlainText(target.shape.description);
  const comment = fittingStart(description, OWN_COMMENT_BYTES);
  const rest = comment.length < description.length ? [`${target.path}${DESCRIPTION_SUFFIX}`] : [];
  const room = budget - jsonByteLength(rest);
  const total = render(target, LEAST, { window: { start: 0, count: 0 } })?.total ?? 0;
  const start = readOffset(cursor, total);
  const whole =
    start === 0 ? firstFitting(target, OPENED_LEVELS, room, { comment, window: { start, count: total } }) : undefined;
  if (whole) return { schema: whole.schema, folded: [...rest, ...whole.folded] };
  for (const detail of [PAGED, LEAST]) {
    const page = (count: number) =>
      render(target, detail, { comment: start === 0 ? comment : '', window: { start, count } });
    const count = findLargestFitting(Math.min(total - start, MOST_IN_A_PAGE), (candidate) => {
      const rendered = page(candidate);
      return rendered !== undefined && sizeOf(rendered) <= room;
    });
    const rendered = count > 0 || total === 0 ? page(count) : undefined;
    if (rendered)
      return { schema: rendered.schema, folded: [...rest, ...rendered.folded], ...getNextOffset(start + count, total) };
  }
  return { schema: 'unknown // This member is too large to show.', folded: [], ...getNextOffset(start + 1, total) };
}

export const DESCRIPTION_SUFFIX = '#description';

function fittingStart(text: string, bytes: number): string {
  return takeStart(
    text,
    findLargestFitting(Math.min(text.length, bytes), (length) => jsonByteLength(takeStart(text, length)) <= bytes),
  );
}

export function renderProse(text: string, budget: number, cursor: string | undefined): Rendered {
  const start = readOffset(cursor, text.length);
  const schema = fittingStart(text.slice(start), budget);
  return { schema, folded: [], ...getNextOffset(start + schema.length, text.length) };
}
