import { expect, test } from 'vitest';
import { findCounterPosition } from '../../src/paging/first-number.js';
import { integer } from '../support/specs.js';
import { createItems, createPage } from './pages.js';

/** The first of the parameters is the counter. */
function findPosition(type, parameters, fields, options) {
  const page = createPage(parameters, { data: createItems(1, 2), ...fields }, options);
  return findCounterPosition(page, page.inputs[0], type);
}

test.each([
  [{ default: 0 }, {}, 0],
  [{ default: 1 }, {}, 1],
  [{ minimum: 1 }, {}, 1],
  [{ description: 'Zero-based' }, {}, 0],
  [{ description: 'The first page is 1' }, {}, 1],
  [{ description: 'Starts at One' }, {}, 1],
  [{ default: 1 }, { page: 0 }, 0],
  [{}, { number: 1, totalPages: 4 }, 1],
])('with the schema %j and the reply %j, pages count from %i', (schema, fields, first) => {
  const position = findPosition('page', { page: { ...integer, ...schema } }, fields);
  expect(position).toEqual({ first, current: first, isGuess: false });
});

test.each([
  [{ page: integer }, 0, true],
  [{ page: { ...integer, minimum: 0 }, per_page: integer }, 0, true],
  [{ page: { ...integer, example: 0 }, per_page: integer }, 0, true],
  [{ pageIndex: integer, pageSize: integer }, 0, true],
  [{ page: integer, per_page: integer }, 1, false],
])('without proof, %j is taken to count from %i', (parameters, first, isGuess) => {
  expect(findPosition('page', parameters)).toMatchObject({ first, isGuess });
});

test.each([
  [0, 0],
  [1, 1],
  [5, 1],
])('a request for page %i means that pages count from %i', (page, first) => {
  const position = findPosition('page', { page: integer }, {}, { params: { page } });
  expect(position).toEqual({ first, current: page, isGuess: false });
});

test('what an earlier page showed comes before the spec', () => {
  const options = { params: { page: 2 }, step: { count: { size: 2, first: 0 } } };
  expect(findPosition('page', { page: { ...integer, default: 1 } }, {}, options).first).toBe(0);
});

test.each([
  [{}, 0],
  [{ offset: 1 }, 1],
  [{ offset: 1, data: createItems(1) }, 0],
])('with the reply %j, offsets count from %i', (fields, first) => {
  expect(findPosition('offset', { offset: integer }, fields)).toEqual({ first, current: first, isGuess: false });
});
