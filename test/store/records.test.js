import { afterEach, expect, test, vi } from 'vitest';
import { Records } from '../../src/store/records.js';
import { MemoryStore } from '../../src/store/store.js';

const createRecords = (store = new MemoryStore(10_000)) => new Records(store, 'ct', 'first', 600);

afterEach(() => vi.restoreAllMocks());

test('a record can be read many times, and null is a value', async () => {
  const records = createRecords();
  const id = await records.add(null);

  expect(id).toMatch(/^ct_/);
  expect(await records.get(id)).toMatchObject({ value: null });
  expect(await records.get(id)).toMatchObject({ value: null });
  expect(await records.get('ct_unknown')).toBeUndefined();
});

test('of several takers, only one gets the record', async () => {
  const records = createRecords();
  const id = await records.add('write');
  const taken = await Promise.all([records.take(id), records.take(id), records.take(id)]);
  expect(taken.filter(Boolean)).toMatchObject([{ value: 'write' }]);
});

test('another caller or another kind of record cannot use the id', async () => {
  const store = new MemoryStore(10_000);
  const id = await createRecords(store).add('write');

  expect(await new Records(store, 'ct', 'second', 600).take(id)).toBeUndefined();
  expect(await new Records(store, 'ask', 'first', 600).take(id)).toBeUndefined();
  expect(await createRecords(store).take(id)).toMatchObject({ value: 'write' });
});

test('a record expires by the wall clock, even if the store still has it', async () => {
  const now = vi.spyOn(Date, 'now').mockReturnValue(0);
  const records = createRecords();
  const id = await records.add('write');

  now.mockReturnValue(599_999);
  expect(await records.get(id)).toBeDefined();
  now.mockReturnValue(600_000);
  expect(await records.get(id)).toBeUndefined();
});
