import { expect, test } from 'vitest';

/** The rules by which callers share a store. `createStore(maxBytes, whenFull)` gives an empty one. */
export function testShares(createStore) {
  /** A key starts with the letter of its owner. Sizes are in units of 10,000 bytes, with the overhead of 500. */
  async function open(size, whenFull) {
    const store = await createStore(size * 10_000, whenFull);
    const keys = new Set();
    const put = (key, units, options = {}) => {
      keys.add(key);
      return store.put(key, 'x'.repeat(units * 10_000 - 500), {
        seconds: 600,
        owner: key[0],
        isFollowUp: false,
        ...options,
      });
    };
    const listKept = async () => {
      const values = await Promise.all([...keys].map((key) => store.get(key)));
      return [...keys].filter((_, index) => values[index] !== undefined);
    };
    return { store, put, listKept };
  }

  test('a caller who fills the store loses its own oldest entries', async () => {
    const { put, listKept } = await open(10, 'drop');
    await put('b1', 2);
    for (const key of ['a1', 'a2', 'a3', 'a4']) await put(key, 3);
    expect(await listKept()).toEqual(['b1', 'a3', 'a4']);
  });

  test('a newcomer gets room from the caller who holds the most', async () => {
    const { put, listKept } = await open(10, 'drop');
    await put('b1', 2);
    for (const key of ['a1', 'a2', 'c1']) await put(key, 4);
    expect(await listKept()).toEqual(['b1', 'a2', 'c1']);
  });

  test.each([11, 7])('a value of %i that fits only at the cost of smaller holders drops nothing', async (units) => {
    const { put, listKept } = await open(10, 'drop');
    await put('a1', 1);
    await put('b1', 4);
    await expect(put('a2', units)).rejects.toMatchObject({ code: 'too_large' });
    expect(await listKept()).toEqual(['a1', 'b1']);
  });

  test('previews are refused past half of the room, while follow-ups and other callers still fit', async () => {
    const { put, listKept } = await open(100, 'refuse');
    await put('a-mark', 1, { isFollowUp: true });
    await put('a-plan', 49);
    await expect(put('a-next', 1)).rejects.toMatchObject({ code: 'confirmation_unavailable' });
    await put('a-progress', 1, { isFollowUp: true });
    await put('b-plan', 20);
    await put('a-mark', 10, { isFollowUp: true });
    expect(await listKept()).toEqual(['a-mark', 'a-plan', 'a-progress', 'b-plan']);
  });

  test('an entry that is taken, replaced or expired gives its room back', async () => {
    const { store, put } = await open(100, 'refuse');
    await put('a1', 50);
    expect(await store.take('a1')).toHaveLength(499_500);
    await put('a2', 50);
    await put('a2', 1, { isFollowUp: true });
    await put('a3', 49, { seconds: 0.01 });
    await expect.poll(() => store.get('a3')).toBeUndefined();
    await expect(put('a4', 49)).resolves.toBeUndefined();
  });
}
