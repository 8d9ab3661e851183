import { isObject, jsonByteLength } from '../base/json.js';
import { cutTextToFit, type DataPath } from './fit.js';

/** Enough for any number, or for one escaped character. */
const MIN_LEAF_BYTES = 32;
/** The brackets, colon and comma around a member. */
const PUNCTUATION_BYTES = 4;

/**
 * A place inside a JSON value: the index of a member at each level, and last an offset into the array, object or
 * string there. `[1, 20]` is item 20 of the second member.
 */
export type SlicePosition = number[];

export interface Slice {
  /** A part of the value, in the same structure as the whole. */
  data: unknown;
  /** Where the next slice starts. Undefined for the last one. */
  next?: SlicePosition;
}

type Member = [key: string | number, value: unknown];

/** As much of a value as fits, from a position on. An array's item is split only if it is too big for a whole slice. */
export function sliceFrom(value: unknown, position: SlicePosition, maxBytes: number): Slice {
  const [start = 0, ...innerPosition] = position;
  if (typeof value === 'string') return sliceText(value, start, maxBytes);

  const members = listMembers(value);
  if (!members) return { data: value };

  const taken: Member[] = [];
  const finish = (next?: SlicePosition): Slice => ({
    data: Array.isArray(value) ? taken.map(([, item]) => item) : Object.fromEntries(taken),
    next,
  });

  let bytesLeft = maxBytes - 1;
  for (const [offset, [key, member]] of members.slice(start).entries()) {
    const isField = typeof key === 'string';
    const isFirst = offset === 0;
    // Each member takes a comma or the closing bracket. A field also takes its key and a colon.
    bytesLeft -= isField ? jsonByteLength(key) + 2 : 1;

    const continuesMember = isFirst && innerPosition.length > 0;
    const size = continuesMember ? Number.POSITIVE_INFINITY : jsonByteLength(member);
    if (size <= bytesLeft) {
      taken.push([key, member]);
      bytesLeft -= size;
      continue;
    }

    // A big field starts on this slice if half of it is still free. Otherwise a slice could hold only small fields.
    const isBigField = isField && size > maxBytes;
    const startsHere = isFirst || (isBigField && bytesLeft > maxBytes / 2 && isSliceable(member, bytesLeft));
    if (!startsHere) return finish([start + offset]);

    const part = sliceFrom(member, continuesMember ? innerPosition : [], bytesLeft);
    taken.push([key, part.data]);
    if (part.next) return finish([start + offset, ...part.next]);
    bytesLeft -= jsonByteLength(part.data);
  }
  return finish();
}

/** Whether the path to every leaf fits into `maxBytes`. Very long keys or very deep nesting can prevent that. */
export function isSliceable(value: unknown, maxBytes: number): boolean {
  if (maxBytes < MIN_LEAF_BYTES) return false;

  const innerBytes = maxBytes - PUNCTUATION_BYTES;
  if (Array.isArray(value)) return value.every((item) => isSliceable(item, innerBytes));
  if (!isObject(value)) return true;
  return Object.entries(value).every(([key, member]) => isSliceable(member, innerBytes - jsonByteLength(key)));
}

/** Turns a position into keys, with the offset last. Returns undefined if the position is not inside the value. */
export function toDataPath(value: unknown, [index = 0, ...innerPosition]: SlicePosition): DataPath | undefined {
  const isOffset = innerPosition.length === 0;
  if (typeof value === 'string') return isOffset && index < value.length ? [index] : undefined;

  const member = listMembers(value)?.[index];
  if (!member) return undefined;
  if (isOffset) return [index];

  const [key, inner] = member;
  const innerPath = toDataPath(inner, innerPosition);
  return innerPath && [key, ...innerPath];
}

function sliceText(text: string, start: number, maxBytes: number): Slice {
  const data = cutTextToFit(text.slice(start), maxBytes);
  const end = start + data.length;
  return end < text.length ? { data, next: [end] } : { data };
}

function listMembers(value: unknown): Member[] | undefined {
  if (Array.isArray(value)) return [...value.entries()];
  return isObject(value) ? Object.entries(value) : undefined;
}
