import { expect, test } from 'vitest';
import { completeNames, completeOperationIds } from '../../src/engine/completions.js';

test.each([
  ['pet', ['pets', 'PetOwner', 'getPet', 'listPets']],
  ['OWNER', ['PetOwner']],
  ['', ['pets', 'getPet', 'listPets', 'PetOwner']],
  ['dog', []],
])('%j completes to %j', (typed, expected) => {
  expect(completeNames(['listPets', 'PetOwner', 'getPet', 'pets'], typed)).toEqual(expected);
});

test.each([
  ['create', ['github:issues/create']],
  ['github:issues/l', ['github:issues/list']],
  ['open a ticket', ['found by search']],
  [' ', []],
])('as an operation, %j completes to %j', (typed, expected) => {
  const catalog = { entries: [{ id: 'issues/create' }, { id: 'issues/list' }], qualify: (id) => `github:${id}` };
  const engine = { apis: { all: [{ catalog }] }, search: () => ({ results: [{ id: 'found by search' }] }) };
  expect(completeOperationIds(engine, typed)).toEqual(expected);
});
