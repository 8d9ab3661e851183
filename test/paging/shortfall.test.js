import { expect, test } from 'vitest';
import { describeShortfall } from '../../src/paging/shortfall.js';
import { integer } from '../support/specs.js';
import { createItems, createPage } from './pages.js';

const INPUTS = { page: integer, limit: integer };
const TO_PAGE_TWO = { place: 'params', path: ['page'], value: 2, count: { size: 2, first: 1 } };

function describeOnlyPage(fields, params, hasUnknownStyle = true) {
  const page = createPage(INPUTS, { data: createItems(1, 2), ...fields }, { params });
  return describeShortfall({ firstPage: page, lastPage: page, itemCount: 2, hasUnknownStyle });
}

test.each([
  [{ has_more: true }, {}, 'there is more, but not how to get it'],
  [{ total: 9 }, {}, 'This has 2 of 9 items, and does not say how to get the rest.'],
  [{ total: 9, request_id: 'a' }, { page: 1 }, 'This has 2 of 9 items'],
  [{}, { limit: 2 }, 'This page is full'],
])('warns of %j, requested with %j', (fields, params, expected) => {
  expect(describeOnlyPage(fields, params)).toContain(expected);
});

test.each([
  ['the total is reached', { total: 2 }, { limit: 2 }],
  ['the API says that there is no more', { total: 9, has_more: false }, {}],
  ['the total belongs to one record', { id: 'order', total: 9 }, {}],
  ['the caller started at a later page', { total: 9 }, { page: 5 }],
  ['the page is not full', {}, { limit: 3 }],
  ['the page is full, but known to be the last', {}, { limit: 2 }, false],
])('says nothing if %s', (_name, fields, params, hasUnknownStyle) => {
  expect(describeOnlyPage(fields, params, hasUnknownStyle)).toBeUndefined();
});

test.each([
  [{ data: createItems(3), total: 9 }, 'This has 3 of 9 items, and the API gave no more.'],
  [{ data: createItems(3), total: 5 }, 'This has 3 of 5 items. If the API counts pages from 0, pass page as 0.'],
  [{ data: [], total_pages: 2 }, 'so one may be missing. If the API counts pages from 0, pass page as 0.'],
])('warns of the second page %j', (data, expected) => {
  const firstPage = createPage(INPUTS, { data: createItems(1, 2) });
  const lastPage = createPage(INPUTS, data, { step: TO_PAGE_TWO });
  const itemCount = 2 + data.data.length;
  expect(describeShortfall({ firstPage, lastPage, itemCount, hasUnknownStyle: false })).toContain(expected);
});
