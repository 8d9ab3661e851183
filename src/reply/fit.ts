import { findLargestFitting } from '../base/collections.js';
import { isObject, type JsonObject, jsonByteLength } from '../base/json.js';
import { formatCount, formatNumber, takeStart, truncate } from '../base/text.js';

const MIN_TOTAL_BYTES = 8;
/** A member that would get fewer bytes than this is left out, because so little of it is of no use. */
const MIN_MEMBER_BYTES = 48;
const MAX_CUTS_DESCRIBED = 3;
/** JMESPath needs quotes around any other key. */
const UNQUOTED_IDENTIFIER = /^[A-Za-z_]\w*$/;

export type DataPath = (string | number)[];

/**
 * Cuts a value so that its JSON fits into `maxBytes`, and keeps its structure.
 * `missing` is a sentence that says what was cut. It is empty if nothing was.
 */
export function cutToFit(value: unknown, maxBytes: number): { data: unknown; missing: string } {
  const cutter = new Cutter();
  const data = cutter.cut(value, Math.max(maxBytes, MIN_TOTAL_BYTES), []);
  if (cutter.cuts.length === 0) return { data, missing: '' };

  const described = cutter.cuts.slice(0, MAX_CUTS_DESCRIBED);
  const otherCount = cutter.cuts.length - described.length;
  if (otherCount > 0) described.push(`and ${formatCount(otherCount, 'more part')} cut`);
  return { data, missing: `Shows ${described.join('; ')}.` };
}

/** The longest start of a text whose JSON fits into `maxBytes`. */
export function cutTextToFit(text: string, maxBytes: number): string {
  const maxLength = Math.min(text.length, Math.max(maxBytes, 0));
  const length = findLargestFitting(maxLength, (candidate) => jsonByteLength(takeStart(text, candidate)) <= maxBytes);
  return takeStart(text, length);
}

/** Writes a path as JMESPath, so that it can be passed as `select`. */
export function formatDataPath(path: Readonly<DataPath>): string {
  const steps = path.map((key) => {
    if (typeof key === 'number') return `[${key}]`;
    return UNQUOTED_IDENTIFIER.test(key) ? `.${key}` : `.${JSON.stringify(key)}`;
  });
  return steps.join('').replace(/^\./, '');
}

class Cutter {
  /** One phrase for each cut, such as "7 of 230 items of data". */
  readonly cuts: string[] = [];

  cut(value: unknown, maxBytes: number, path: DataPath): unknown {
    if (jsonByteLength(value) <= maxBytes) return value;
    if (Array.isArray(value)) return this.cutArray(value, maxBytes, path);
    if (isObject(value)) return this.cutObject(value, maxBytes, path);

    const start = typeof value === 'string' ? cutTextToFit(value, maxBytes - Buffer.byteLength('…')) : '';
    this.recordCut(start.length, String(value).length, 'character', path);
    return `${start}…`;
  }

  /** Keeps whole items. An item is cut only if not even the first one fits. */
  private cutArray(items: unknown[], maxBytes: number, path: DataPath): unknown[] {
    // One byte for the opening bracket, and one after each item for a comma or the closing bracket.
    let usedBytes = 1;
    const fittingCount = items.findIndex((item) => {
      usedBytes += jsonByteLength(item) + 1;
      return usedBytes > maxBytes;
    });

    if (fittingCount === 0 && maxBytes >= MIN_MEMBER_BYTES) {
      this.recordCut(1, items.length, 'item', path);
      return [this.cut(items[0], maxBytes - 2, [...path, 0])];
    }
    this.recordCut(fittingCount, items.length, 'item', path);
    return items.slice(0, fittingCount);
  }

  /** Small members stay whole, because totals and flags are among them. The big ones share the bytes that are left. */
  private cutObject(object: JsonObject, maxBytes: number, path: DataPath): JsonObject {
    const members: { key: string; size: number }[] = [];
    let bytesForValues = maxBytes - 1;
    let minBytesNeeded = 1;
    for (const key of Object.keys(object)) {
      // The key, its colon, and a comma or the closing brace.
      const keyBytes = jsonByteLength(key) + 2;
      const size = jsonByteLength(object[key]);
      minBytesNeeded += keyBytes + Math.min(size, MIN_MEMBER_BYTES);
      if (minBytesNeeded > maxBytes) break;
      members.push({ key, size });
      bytesForValues -= keyBytes;
    }
    this.recordCut(members.length, Object.keys(object).length, 'field', path);

    // The smallest member goes first, so that the bytes it does not need go to the bigger ones.
    const values = new Map<string, unknown>();
    for (const { key } of members.toSorted((a, b) => a.size - b.size)) {
      const share = Math.floor(bytesForValues / (members.length - values.size));
      const value = this.cut(object[key], share, [...path, key]);
      values.set(key, value);
      bytesForValues -= jsonByteLength(value);
    }
    return Object.fromEntries(members.map(({ key }) => [key, values.get(key)]));
  }

  private recordCut(keptCount: number, totalCount: number, noun: string, path: DataPath): void {
    if (keptCount >= totalCount) return;
    const location = path.length > 0 ? ` of ${truncate(formatDataPath(path), 60)}` : '';
    this.cuts.push(`${formatNumber(keptCount)} of ${formatCount(totalCount, noun)}${location}`);
  }
}
