export function groupBy<Item, Key>(items: Iterable<Item>, getKey: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) addToGroup(groups, getKey(item), item);
  return groups;
}

export function addToGroup<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** Removes repeated items. The first of each keeps its position. */
export function unique<Item>(items: Iterable<Item>): Item[] {
  return [...new Set(items)];
}

/**
 * Finds the largest count from 0 to `max` that fits, by binary search. Returns 0 if no count fits.
 * If a count fits, every smaller count must fit too.
 */
export function findLargestFitting(max: number, fits: (count: number) => boolean): number {
  if (fits(max)) return max;

  let low = 0;
  let high = max - 1;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Returns a function that calls `compute` the first time, and returns the same result after that. */
export function once<Result>(compute: () => Result): () => Result {
  // The wrapper lets a result of undefined be cached too.
  let cached: { result: Result } | undefined;
  return () => {
    cached ??= { result: compute() };
    return cached.result;
  };
}

/** A `flatMap` for code that runs thousands of times. The one in V8 is several times slower. */
export function fastFlatMap<Item, Part>(items: readonly Item[], getParts: (item: Item) => readonly Part[]): Part[] {
  const parts: Part[] = [];
  for (const item of items) {
    for (const part of getParts(item)) parts.push(part);
  }
  return parts;
}
