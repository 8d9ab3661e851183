import { sha256 } from '../base/hash.js';
import { asObject, getOwn } from '../base/json.js';

const KEY_NAME = /^(?:_?id|[gu]uid|key|sid|slug)$/i;

/** What is remembered of a page to know it again. */
export interface Fingerprint {
  /** The field that names each item, if any does. */
  key?: string;
  marks: string[];
}

export function hashOf(list: unknown[]): string {
  return sha256(JSON.stringify(list));
}

function marksOf(list: unknown[], key: string | undefined): string[] {
  return list.map((item) => hashOf([key === undefined ? item : getOwn(item, key)]).slice(0, 12));
}

const allDiffer = (marks: string[]) => new Set(marks).size === marks.length;

/** An id that recurs within a page, as a device's does in its readings, names no item. */
function keyOf(list: unknown[]): string | undefined {
  return Object.keys(asObject(list[0])).find(
    (name) => list.length > 1 && KEY_NAME.test(name) && allDiffer(marksOf(list, name)),
  );
}

export function fingerprintOf(list: unknown[]): Fingerprint {
  const key = keyOf(list);
  return { key, marks: marksOf(list, key) };
}

/** Whether a list is that page again. An item may have come, gone or changed in between. */
export function repeats({ key, marks }: Fingerprint, list: unknown[]): boolean {
  const now = marksOf(list, key);
  if (!allDiffer(marks) || !allDiffer(now)) return now.join() === marks.join();
  const before = new Set(marks);
  return now.filter((mark) => before.has(mark)).length > Math.max(now.length, marks.length) / 2;
}

/** How many items at the start of a list were the end of the page before. */
export function overlapWith(before: unknown[], list: unknown[]): number {
  const key = keyOf(before);
  if (key === undefined) return 0;
  const [marks, now] = [marksOf(before, key), marksOf(list, key)];
  const start = marks.indexOf(now[0] ?? '');
  return start > 0 && marks.slice(start).every((mark, at) => mark === now[at]) ? marks.length - start : 0;
}
