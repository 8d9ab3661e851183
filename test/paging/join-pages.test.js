import { expect, test } from 'vitest';
import { joinPages } from '../../src/paging/join-pages.js';

test.each([
  ['joins bare lists', [[1], [2, 3]], [], [1, 2, 3]],
  ['keeps equal items', [{ data: [1] }, { data: [1] }], ['data'], { data: [1, 1] }],
  ['allows a page without its list', [{ data: [1] }, {}], ['data'], { data: [1] }],
  ['joins nested lists', [{ meta: { a: [1] } }, { meta: { a: [2] } }], ['meta', 'a'], { meta: { a: [1, 2] } }],
  ['merges maps with distinct keys', [{ byId: { a: 1 } }, { byId: { b: 2 } }], undefined, { byId: { a: 1, b: 2 } }],
])('%s', (_name, pages, itemsPath, expected) => {
  expect(joinPages(pages, itemsPath, false)).toEqual(expected);
});

test('takes paging fields from the last page, and other fields from the first', () => {
  const first = { data: [1], has_more: true, next_cursor: 'b', took: 5, owner: { id: 1 } };
  const last = { data: [2], has_more: false, took: 7, owner: { id: 2 } };
  expect(joinPages([first, last], ['data'], false)).toEqual({
    data: [1, 2],
    has_more: false,
    took: 5,
    owner: { id: 1 },
  });
});

test('joins other lists too, unless every page repeats them', () => {
  const first = { rows: [1], included: ['a'], columns: ['x'] };
  const last = { rows: [2], included: ['b'], columns: ['x'] };
  expect(joinPages([first, last], ['rows'], false)).toEqual({ rows: [1, 2], included: ['a', 'b'], columns: ['x'] });
});

test('puts later pages first when paging backwards', () => {
  expect(joinPages([{ data: [3, 4] }, { data: [1, 2] }], ['data'], true)).toEqual({ data: [1, 2, 3, 4] });
});
