import { findLargestFitting } from '../base/collections.js';
import { isObject, type JsonObject, jsonByteLength } from '../base/json.js';
import { formatCount, formatNumber, takeStart, truncate } from '../base/text.js';

/** Less than this is not worth giving to a member. */
const LEAST_SHARE = 48;
const MOST_TOLD = 3;

export type Path = (string | number)[];

/** A path as JMESPath, ready to be passed as `select`. */
export function pathText(path: Readonly<Path>): string {
  const step = (key: string | number) =>
    typeof key === 'number' ? `[${key}]` : `.${/^[A-Za-z_]\w*$/.test(key) ? key : JSON.stringify(key)}`;
  return path.map(step).join('').replace(/^\./, '');
}

/** The longest start of a text whose JSON fits. */
export function startThatFits(text: string, bytes: number): string {
  return takeStart(
    text,
    findLargestFitting(
      Math.min(text.length, Math.max(bytes, 0)),
      (length) => jsonByteLength(takeStart(text, length)) <= bytes,
    ),
  );
}

/** The largest part of a value that fits, in the same shape, and a sentence on what is missing. */
export function cutToFit(value: unknown, bytes: number): { data: unknown; missing: string } {
  const cutter = new Cutter();
  const data = cutter.cut(value, Math.max(bytes, 8), []);
  const told = cutter.losses.slice(0, MOST_TOLD);
  const rest = cutter.losses.length - told.length;
  return {
    data,
    missing:
      told.length > 0
        ? `Shows ${told.join('; ')}${rest > 0 ? `; and ${formatCount(rest, 'more part')} cut` : ''}.`
        : '',
  };
}

class Cutter {
  readonly losses: string[] = [];

  cut(value: unknown, bytes: number, path: Path): unknown {
    if (jsonByteLength(value) <= bytes) return value;
    if (Array.isArray(value)) return this.cutArray(value, bytes, path);
    if (isObject(value)) return this.cutObject(value, bytes, path);
    const start = typeof value === 'string' ? startThatFits(value, bytes - Buffer.byteLength('…')) : '';
    this.lose(start.length, String(value).length, 'character', path);
    return `${start}…`;
  }

  private lose(kept: number, total: number, noun: string, path: Path): void {
    if (kept < total)
      this.losses.push(
        `${formatNumber(kept)} of ${formatCount(total, noun)}${path.length > 0 ? ` of ${truncate(pathText(path), 60)}` : ''}`,
      );
  }

  /** Whole items, unless not even the first fits. */
  private cutArray(items: unknown[], bytes: number, path: Path): unknown[] {
    let used = 1;
    const count = items.findIndex((item) => {
      used += jsonByteLength(item) + 1;
      return used > bytes;
    });
    const showsPart = count === 0 && bytes >= LEAST_SHARE;
    this.lose(showsPart ? 1 : count, items.length, 'item', path);
    return showsPart ? [this.cut(items[0], bytes - 2, [...path, 0])] : items.slice(0, count);
  }

  /** Small members stay whole, since totals and flags are among them. The big ones share what is left. */
  private cutObject(object: JsonObject, bytes: number, path: Path): JsonObject {
    const members: { key: string; size: number }[] = [];
    let [room, least] = [bytes - 1, 1];
    for (const key of Object.keys(object)) {
      const [frame, size] = [jsonByteLength(key) + 2, jsonByteLength(object[key])];
      least += frame + Math.min(size, LEAST_SHARE);
      if (least > bytes) break;
      members.push({ key, size });
      room -= frame;
    }
    this.lose(members.length, Object.keys(object).length, 'field', path);
    const kept = new Map<string, unknown>();
    for (const [index, { key }] of members.toSorted((a, b) => a.size - b.size).entries()) {
      kept.set(key, this.cut(object[key], Math.floor(room / (members.length - index)), [...path, key]));
      room -= jsonByteLength(kept.get(key));
    }
    return Object.fromEntries(members.map(({ key }) => [key, kept.get(key)]));
  }
}
