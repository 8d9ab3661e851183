import { expect, test } from 'vitest';
import { readEntries } from '../../src/catalog/entries.js';
import { OperationMatcher } from '../../src/catalog/filters.js';
import { Spec } from '../../src/spec/spec.js';
import { specOf } from '../support/specs.js';

const OPERATIONS = {
  'GET /pets': { operationId: 'listPets', tags: ['pets'] },
  'POST /pets': { operationId: 'addPet', tags: ['pets'] },
  'GET /pets/{id}/toys': { operationId: 'listToys', tags: ['toys'] },
  'GET /keys.json': { operationId: 'getKeys', description: 'Internal use.', 'x-mcp-description': 'Lists keys.' },
};
const WORKFLOW = { id: 'adopt', method: 'WORKFLOW', path: 'adopt', summary: '', tags: ['workflows'] };

function getRemainingIds(filters, operations = OPERATIONS) {
  const spec = new Spec(specOf(operations, { tags: [{ name: 'toys', parent: 'shop' }] }));
  const entries = readEntries(spec, false, () => {});
  const removed = new OperationMatcher(spec, entries, [WORKFLOW]).findRemoved(filters);
  return [...entries, WORKFLOW].filter((entry) => !removed.has(entry)).map(({ id }) => id);
}

test.each([
  [{}, ['listPets', 'addPet', 'listToys', 'getKeys', 'adopt']],
  [{ tags: ['PETS', 'toys'] }, ['listPets', 'addPet', 'listToys', 'adopt']],
  [{ tags: ['shop'] }, ['listToys', 'adopt']],
  [{ tags: ['keys.json'] }, ['getKeys', 'adopt']],
  [{ tags: ['pets'], methods: ['get'] }, ['listPets', 'adopt']],
  [{ tags: ['pets'], excludeMethods: ['get'] }, ['addPet', 'adopt']],
  [{ paths: ['/*'] }, ['listPets', 'addPet', 'getKeys', 'adopt']],
  [{ paths: ['/pets/**'] }, ['listPets', 'addPet', 'listToys', 'adopt']],
  [{ paths: ['/pets/{id}/*'] }, ['listToys', 'adopt']],
  [{ operations: ['list*'] }, ['listPets', 'listToys', 'adopt']],
  [{ operations: ['* /pets'] }, ['listPets', 'addPet', 'adopt']],
  [{ descriptions: ['^internal'] }, ['getKeys', 'adopt']],
  [{ excludeOperations: ['a*'] }, ['listPets', 'listToys', 'getKeys']],
])('%j leaves %j', (filters, ids) => {
  expect(getRemainingIds(filters)).toEqual(ids);
});

test('excluding an id removes every operation that the spec gave that id', () => {
  const operations = { 'GET /a': { operationId: 'same' }, 'POST /b': { operationId: 'same' }, 'GET /c': {} };
  expect(getRemainingIds({ excludeOperations: ['same'] }, operations)).toEqual(['get_c', 'adopt']);
});

test.each([
  [{ tags: ['pest'] }, { message: '--tag pest matches no operation.', hint: 'Did you mean pets?' }],
  [{ excludePaths: ['/p.ts'] }, { message: '--exclude-path /p.ts matches no operation.' }],
  [{ operations: ['adopt'] }, { message: '--operation adopt matches only workflows.' }],
  [{ methods: [] }, { message: expect.stringContaining('methods is empty') }],
  [{ tags: ['toys'], methods: ['post'] }, { message: 'Together, the filters leave no operation.' }],
  [{ descriptions: ['('] }, { cause: expect.any(SyntaxError) }],
])('%j is refused', (filters, error) => {
  expect(() => getRemainingIds(filters)).toThrow(expect.objectContaining({ code: 'invalid_settings', ...error }));
});

test('a hint does not name a hidden operation', () => {
  const operations = { 'GET /a': { operationId: 'secret', 'x-mcp-hidden': true }, 'GET /b': { operationId: 'open' } };
  expect(() => getRemainingIds({ operations: ['secrte'] }, operations)).toThrow(
    expect.objectContaining({ hint: 'The operations are open.' }),
  );
});
