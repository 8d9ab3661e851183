import { findLargestFitting, groupBy, unique } from '../base/collections.js';
import { toCanonicalJson } from '../base/exact-json.js';
import { asObject, getOwn, isObject, type JsonObject, jsonByteLength, mapValues } from '../base/json.js';
import { formatCount, truncate } from '../base/text.js';
import { cutToFit } from '../reply/fit.js';

export const MAX_PLAN_PREVIEW_BYTES = 2000;
const MIN_VALUE_BYTES = 60;
const MAX_CUT_BODY_BYTES = 1000;
const NOT_SET = '(not set)';

/** One write of a plan, with its stand-ins shown by name. */
export interface ShownWrite {
  number: number;
  operation: string;
  params: unknown;
  body?: unknown;
  changes?: string[];
}

/** Neighbouring writes of one operation. */
export interface WriteGroup {
  operation: string;
  count: number;
  /** What all of them share. */
  params?: JsonObject;
  body?: unknown;
  /** What varies: for each field, such as `params.id`, its value in each write. */
  each?: Record<string, unknown[]>;
  /** How the writes differ from what the script read. */
  changes?: string[];
  /** The number of writes that `each` leaves out. */
  omitted?: number;
}

/** Groups a plan's writes and fits them into `maxBytes`. `missing` says what was left out. */
export function groupWrites(writes: ShownWrite[], maxBytes: number): { groups: WriteGroup[]; missing?: string } {
  const neighbours = groupNeighbours(writes);
  const whole = neighbours.map(toGroup);
  const fits = (groups: WriteGroup[]) => jsonByteLength(groups) <= maxBytes;
  if (fits(whole)) return { groups: whole };

  // First long values are cut, then the lists of what varies, and last whole groups from the end.
  const cutAll = (valueBytes: number, rows: number) => whole.map((group) => cutGroup(group, valueBytes, rows));
  for (const valueBytes of [maxBytes / 2, maxBytes / 8, MIN_VALUE_BYTES]) {
    const groups = cutAll(valueBytes, writes.length);
    if (fits(groups)) return { groups, missing: 'Long values in writes are cut.' };
  }

  const rows = findLargestFitting(writes.length, (count) => fits(cutAll(MIN_VALUE_BYTES, count)));
  const groups = cutAll(MIN_VALUE_BYTES, Math.max(rows, 1));
  const shown = groups.slice(
    0,
    findLargestFitting(groups.length, (count) => fits(groups.slice(0, count))),
  );
  const shownCount = shown.reduce((sum, { count, omitted = 0 }) => sum + count - omitted, 0);
  return { groups: shown, missing: `writes shows ${shownCount} of ${formatCount(writes.length, 'write')}.` };
}

/** Each different change once, under the numbers of the writes that make it. */
export function listChanges(writes: Pick<ShownWrite, 'number' | 'changes'>[]): string[] {
  const changing = writes.filter(({ changes }) => changes);
  const lines: string[] = [];
  for (const same of groupBy(changing, ({ changes }) => JSON.stringify(changes)).values()) {
    // If all writes make the same change, they need not be named.
    if (same.length < writes.length) lines.push(`${formatWriteNumbers(same.map(({ number }) => number))}:`);
    lines.push(...(same[0]?.changes ?? []));
  }
  return lines;
}

/** Such as "Write 4" or "Writes 1-39, 41". */
export function formatWriteNumbers(numbers: number[]): string {
  const ranges: { first: number; last: number }[] = [];
  for (const number of numbers) {
    const range = ranges.at(-1);
    if (range?.last === number - 1) range.last = number;
    else ranges.push({ first: number, last: number });
  }
  const texts = ranges.map(({ first, last }) => (first === last ? `${first}` : `${first}-${last}`));
  return `${numbers.length === 1 ? 'Write' : 'Writes'} ${texts.join(', ')}`;
}

function groupNeighbours(writes: ShownWrite[]): ShownWrite[][] {
  const groups: ShownWrite[][] = [];
  for (const write of writes) {
    const group = groups.at(-1);
    if (group?.[0]?.operation === write.operation) group.push(write);
    else groups.push([write]);
  }
  return groups;
}

function toGroup(writes: ShownWrite[]): WriteGroup {
  const each: Record<string, unknown[]> = {};
  const params = asObject(
    extractShared(
      writes.map((write) => write.params),
      'params',
      each,
    ),
  );
  const body = extractShared(writes.map(withoutDiffedBase64), 'body', each);
  const changes = listChanges(writes);

  const group: WriteGroup = { operation: writes[0]?.operation ?? '', count: writes.length };
  if (Object.keys(params).length > 0) group.params = params;
  if (body !== undefined) group.body = body;
  if (Object.keys(each).length > 0) group.each = each;
  if (changes.length > 0) group.changes = changes;
  return group;
}

/** Returns what all values have in common, and adds the parts that differ to `each`. */
function extractShared(values: unknown[], name: string, each: Record<string, unknown[]>): unknown {
  const texts = values.map((value) => (value === undefined ? NOT_SET : toCanonicalJson(value)));
  if (texts.every((text) => text === texts[0])) return values[0];

  if (!values.every(isObject)) {
    each[name] = values.map((value) => (value === undefined ? NOT_SET : value));
    return undefined;
  }
  const keys = unique(values.flatMap((value) => Object.keys(value)));
  const shared = keys
    .map((key) => [
      key,
      extractShared(
        values.map((value) => getOwn(value, key)),
        `${name}.${key}`,
        each,
      ),
    ])
    .filter(([, value]) => value !== undefined);
  return shared.length > 0 ? Object.fromEntries(shared) : undefined;
}

/** Nobody can read base64, and its diff says the same in far fewer tokens. */
function withoutDiffedBase64({ body, changes = [] }: ShownWrite): unknown {
  if (!isObject(body)) return body;
  return mapValues(body, (value, key) => (changes.includes(`${key} (base64):`) ? '(see changes)' : value));
}

function cutGroup(group: WriteGroup, valueBytes: number, rows: number): WriteGroup {
  const cutValue = (value: unknown) => cutToFit(value, valueBytes).data;
  const cut = { ...group };
  if (group.params) cut.params = mapValues(group.params, cutValue);
  if (group.body !== undefined) cut.body = cutBody(group.body, valueBytes);
  if (group.changes) cut.changes = cutLines(group.changes, Math.max(valueBytes, 4 * MIN_VALUE_BYTES));
  if (group.each) {
    cut.each = mapValues(group.each, (values) => values.slice(0, rows).map(cutValue));
    if (rows < group.count) cut.omitted = group.count - rows;
  }
  return cut;
}

/** Each field keeps its start. Only a body with very many fields loses some. */
function cutBody(body: unknown, valueBytes: number): unknown {
  if (!isObject(body)) return cutToFit(body, valueBytes).data;
  const fields = mapValues(body, (value) => cutToFit(value, valueBytes).data);
  return valueBytes > MIN_VALUE_BYTES ? fields : cutToFit(fields, MAX_CUT_BODY_BYTES).data;
}

/** The first lines that fit, and a last line that says how many are left out. */
export function cutLines(lines: string[], maxLength: number): string[] {
  const fittingCount = findLargestFitting(
    lines.length,
    (count) => lines.slice(0, count).join('\n').length <= maxLength,
  );
  if (fittingCount === lines.length) return lines;

  const shown = lines.slice(0, Math.max(fittingCount, 1)).map((line) => truncate(line, maxLength));
  return shown.length === lines.length
    ? shown
    : [...shown, `(${formatCount(lines.length - shown.length, 'more line')} not shown)`];
}
