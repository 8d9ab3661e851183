import { isObject, jsonByteLength } from '../base/json.js';
import { type Path, startThatFits } from './fit.js';

/** The index of a member at each level, and last an offset into the container or text there. */
export type Position = number[];

export interface Slice {
  /** In the shape of the whole. */
  data: unknown;
  next?: Position;
}

/** Room for any number, or for one escaped character. */
const LEAST_LEAF_BYTES = 32;

function membersOf(value: unknown): [string | number, unknown][] | undefined {
  if (Array.isArray(value)) return [...value.entries()];
  return isObject(value) ? Object.entries(value) : undefined;
}

/** Whether every leaf can be reached within a page. Enormous keys and great depth can prevent that. */
export function isSliceable(value: unknown, bytes: number): boolean {
  if (bytes < LEAST_LEAF_BYTES) return false;
  if (Array.isArray(value)) return value.every((item) => isSliceable(item, bytes - 4));
  return (
    !isObject(value) ||
    Object.entries(value).every(([key, member]) => isSliceable(member, bytes - jsonByteLength(key) - 4))
  );
}

/** The keys that a position stands for, or undefined if it is not in the value. */
export function pathAt(value: unknown, [index = 0, ...deeper]: Position): Path | undefined {
  if (typeof value === 'string') return deeper.length === 0 && index < value.length ? [index] : undefined;
  const member = membersOf(value)?.[index];
  if (!member || deeper.length === 0) return member && [index];
  const rest = pathAt(member[1], deeper);
  return rest && [member[0], ...rest];
}

/** As much of a value as fits, from a position on. An array's item is split only if it cannot fit a page by itself. */
export function sliceFrom(value: unknown, [start = 0, ...deeper]: Position, bytes: number): Slice {
  if (typeof value === 'string') {
    const data = startThatFits(value.slice(start), bytes);
    return { data, ...(start + data.length < value.length && { next: [start + data.length] }) };
  }
  const members = membersOf(value);
  if (!members) return { data: value };
  const taken: [string | number, unknown][] = [];
  const ended = (next?: Position): Slice => ({
    data: Array.isArray(value) ? taken.map(([, item]) => item) : Object.fromEntries(taken),
    next,
  });
  let room = bytes - 1;
  for (const [offset, [key, member]] of members.slice(start).entries()) {
    room -= typeof key === 'string' ? jsonByteLength(key) + 2 : 1;
    const resumes = offset === 0 && deeper.length > 0;
    const size = resumes ? Number.POSITIVE_INFINITY : jsonByteLength(member);
    if (size <= room) {
      taken.push([key, member]);
      room -= size;
      continue;
    }
    // A big member of an object starts at once, so that no page holds only an envelope.
    const startsHere =
      offset === 0 || (typeof key === 'string' && size > bytes && room > bytes / 2 && isSliceable(member, room));
    if (!startsHere) return ended([start + offset]);
    const part = sliceFrom(member, resumes ? deeper : [], room);
    taken.push([key, part.data]);
    if (part.next) return ended([start + offset, ...part.next]);
    room -= jsonByteLength(part.data);
  }
  return ended();
}
