import { addToGroup, once } from '../base/collections.js';
import { asArray, asObject, getAtPath, isObject, type JsonObject } from '../base/json.js';
import { tryDecodeUri } from '../base/paths.js';
import type { PreparedCall } from '../call/call.js';
import { findItemsPath } from '../paging/item-list.js';

/** The last segment of a path template, if it is one parameter. */
const LAST_PARAMETER = /\/\{([^{}]+)\}\/?$/;
/** The last word of a name such as `issue_number`, `ticketId` or `message-id`. */
const LAST_WORD = /[A-Z]?[a-z]+$/;

/** What a script has read, by URL. A preview uses it to show what a write changes, without a request of its own. */
export class ReadHistory {
  /** The newest read is last. Each is kept as JSON text, which is far smaller than the parsed data. */
  private readonly reads = new Map<string, { query: URLSearchParams; getData: () => unknown }[]>();

  add({ request }: PreparedCall, json: string): void {
    if (request.method !== 'GET') return;
    const read = { query: request.url.searchParams, getData: once(() => JSON.parse(json)) };
    addToGroup(this.reads, getResourceUrl(request.url), read);
  }

  /** The resource that a write goes to: as it was read at the same URL, or as an item of the list above that URL. */
  find({ request, operation }: PreparedCall): JsonObject | undefined {
    const url = getResourceUrl(request.url);
    const findReads = (readUrl: string) =>
      (this.reads.get(readUrl) ?? []).filter(({ query }) => !contradict(query, request.url.searchParams));
    const parameterName = LAST_PARAMETER.exec(operation.path)?.[1];

    const direct = findReads(url).at(-1)?.getData();
    if (isObject(direct)) {
      // A POST to a list makes a new item. The fields of the list, such as Stripe's `url`, are not that item's.
      const addsToList = request.method === 'POST' && !parameterName && findItemsPath(direct, undefined) !== undefined;
      return addsToList ? undefined : direct;
    }
    if (!parameterName) return undefined;

    const lastSlash = url.lastIndexOf('/');
    const id = tryDecodeUri(url.slice(lastSlash + 1));
    for (const { getData } of findReads(url.slice(0, lastSlash)).toReversed()) {
      const item = findItem(getData(), parameterName, id);
      if (item) return item;
    }
    return undefined;
  }
}

/** A URL without its query, which usually does not change which resource is meant. */
export function getResourceUrl({ origin, pathname }: URL): string {
  return origin + pathname.replace(/\/$/, '');
}

/** `?id=1` and `?id=2` are different resources. */
function contradict(query: URLSearchParams, other: URLSearchParams): boolean {
  return [...query.keys()].some((name) => other.has(name) && other.get(name) !== query.get(name));
}

/** For `{issue_number}`, an item is known by the first of `issue_number`, `number` and `id` that the items have. */
function findItem(data: unknown, parameterName: string, id: string): JsonObject | undefined {
  const itemsPath = findItemsPath(data, undefined);
  const items = itemsPath ? asArray(getAtPath(data, itemsPath)).filter(isObject) : [];

  const lastWord = LAST_WORD.exec(parameterName)?.[0].toLowerCase() ?? parameterName;
  const key = [parameterName, lastWord, 'id'].find((name) => Object.hasOwn(asObject(items[0]), name));
  if (key === undefined) return undefined;

  const matches = items.filter((item) => String(item[key]) === id);
  return matches.length === 1 ? matches[0] : undefined;
}
