import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createListingPage } from '../../src/catalog/listing.js';

const keepName = (name) => name;
const createEntry = (id, summary = '') => ({ id, method: 'GET', path: '/a', summary, deprecated: false });

test('a page has the groups with their sizes, then the operations, under the name of the API', () => {
  const groups = [{ name: 'pets', entries: [createEntry('a'), createEntry('b')] }];
  const operations = [{ ...createEntry('old', 'Old'), deprecated: true }];

  expect(createListingPage(groups, operations, undefined, (name) => `shop:${name}`)).toEqual({
    groups: [{ name: 'shop:pets', count: 2 }],
    operations: [{ id: 'shop:old', route: 'GET /a', summary: 'Old', deprecated: true }],
  });
});

test('an empty listing has an empty list of groups', () => {
  expect(createListingPage([], [], undefined, keepName)).toEqual({ groups: [] });
});

test('a row that is too large gets a page of its own', () => {
  const page = createListingPage([], [createEntry('a', 'x'.repeat(9000)), createEntry('b')], undefined, keepName);
  expect(page).toMatchObject({ operations: [{ id: 'a' }], next: '1' });
});

test('the pages list every row once and in order, in at most 8,000 bytes each', () => {
  const property = fc.property(fc.nat(400), fc.nat(200), fc.nat(120), (groupCount, operationCount, summaryLength) => {
    const groups = Array.from({ length: groupCount }, (_, index) => ({ name: `group${index}`, entries: [] }));
    const summary = 'é'.repeat(summaryLength);
    const operations = Array.from({ length: operationCount }, (_, index) => createEntry(`id${index}`, summary));

    const listed = [];
    let cursor;
    do {
      const page = createListingPage(groups, operations, cursor, keepName);
      expect(Buffer.byteLength(JSON.stringify(page))).toBeLessThanOrEqual(8000);
      listed.push(...(page.groups ?? []).map(({ name }) => name), ...(page.operations ?? []).map(({ id }) => id));
      cursor = page.next;
    } while (cursor);

    expect(listed).toEqual([...groups.map(({ name }) => name), ...operations.map(({ id }) => id)]);
  });
  fc.assert(property, { numRuns: 20 });
});
