import { sha256 } from '../base/hash.js';
import { asObject, getOwn } from '../base/json.js';

/** Fields that usually identify an item. `sid` is Twilio's. */
const ID_FIELD_NAME = /^(?:_?id|[gu]uid|key|sid|slug)$/i;
const ITEM_HASH_LENGTH = 12;

/** Enough about a page to recognize it when it comes again. It is small, because a cursor stores it. */
export interface PageFingerprint {
  /** The field that identifies each item, if there is one. */
  key?: string;
  /** A hash of each item's id, or of the whole item if there is no such field. */
  marks: string[];
}

export function hashJson(value: unknown[]): string {
  return sha256(JSON.stringify(value));
}

export function createFingerprint(items: unknown[]): PageFingerprint {
  const key = findIdField(items);
  return { key, marks: hashItems(items, key) };
}

/** More than half of the items must match. Not all need to, because the data may change between two requests. */
export function isSamePage({ key, marks: earlier }: PageFingerprint, items: unknown[]): boolean {
  const current = hashItems(items, key);
  // If items repeat within a page, a partial match means nothing.
  if (hasDuplicates(earlier) || hasDuplicates(current)) return current.join() === earlier.join();

  const earlierSet = new Set(earlier);
  const sharedCount = current.filter((hash) => earlierSet.has(hash)).length;
  return sharedCount > Math.max(current.length, earlier.length) / 2;
}

/** Counts the items at the start of a page that were also at the end of the page before. */
export function countOverlap(previousItems: unknown[], items: unknown[]): number {
  const key = findIdField(previousItems);
  if (key === undefined) return 0;

  const previous = hashItems(previousItems, key);
  const current = hashItems(items, key);
  const start = previous.indexOf(current[0] ?? '');
  // A match at index 0 is a repeat of the whole page, which is not an overlap.
  if (start <= 0) return 0;

  const tail = previous.slice(start);
  return tail.every((hash, index) => hash === current[index]) ? tail.length : 0;
}

/** A field whose value repeats within a page, such as a device's id in its readings, does not identify an item. */
function findIdField(items: unknown[]): string | undefined {
  if (items.length <= 1) return undefined;
  const fields = Object.keys(asObject(items[0]));
  return fields.find((field) => ID_FIELD_NAME.test(field) && !hasDuplicates(hashItems(items, field)));
}

function hashItems(items: unknown[], key: string | undefined): string[] {
  return items.map((item) => hashJson([key === undefined ? item : getOwn(item, key)]).slice(0, ITEM_HASH_LENGTH));
}

function hasDuplicates(hashes: string[]): boolean {
  return new Set(hashes).size < hashes.length;
}
