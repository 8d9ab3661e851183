import { expect, test } from 'vitest';
import { opened } from '../support/opened-spec.js';
import { specOf } from '../support/specs.js';
import { everyId } from '../support/walk.js';

test('ids are unique, and do not depend on the order of the spec', async () => {
  const operations = [
    ['GET /a', { operationId: 'same' }],
    ['GET /a/{id}', { operationId: 'same' }],
    ['POST /a', {}],
  ];
  const idsOf = async (list) =>
    Object.fromEntries((await opened(specOf(Object.fromEntries(list)))).schemas().map(({ route, id }) => [route, id]));
  expect(await idsOf(operations)).toEqual({
    'GET /a': 'same',
    'GET /a/{id}': expect.stringMatching(/^same_/),
    'POST /a': 'post_a',
  });
  expect(await idsOf(operations.toReversed())).toEqual(await idsOf(operations));
});

test('an operationId that is no text spoils nothing', async () => {
  expect(everyId((await opened(specOf({ 'GET /a': { operationId: { toString: 1 } } }))).scout)).toEqual(['get_a']);
});

test('a description loses its markup, but not its globs, code or comparisons', async () => {
  const description = '**Bold** <b class="x">tag</b> [`a**b`](https://example.com) `<a href>` src/**/*.js 0<a and b>1';
  const { schemas } = await opened(specOf({ 'GET /a': { description } }));
  expect(schemas()[0].description).toBe('Bold tag `a**b` `<a href>` src/**/*.js 0<a and b>1');
});
