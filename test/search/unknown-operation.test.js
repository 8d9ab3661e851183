import { expect, test } from 'vitest';
import { unknownOperationError } from '../../src/search/unknown-operation.js';
import { createCatalog, HELP_DESK } from './create-catalog.js';

const catalogs = [createCatalog(HELP_DESK)];

test.each([
  ['craeteIssue', 'Did you mean createIssue? Otherwise use search_operations.'],
  ['GET /users/{userId}', 'Did you mean getUser? Otherwise use search_operations.'],
  ['GET /users/7', 'Did you mean getUser? Otherwise use search_operations. Values go in params, not in the route.'],
  ['zzqx', 'Use search_operations.'],
  ['', 'Use search_operations.'],
])('the hint for "%s" is "%s"', (name, hint) => {
  expect(unknownOperationError(catalogs, name).toJSON()).toMatchObject({
    code: 'unknown_operation',
    message: `There is no operation "${name}".`,
    hint,
  });
});

test("the caller's advice comes first", () => {
  expect(unknownOperationError(catalogs, 'zzqx', 'Name the API. ').hint).toBe('Name the API. Use search_operations.');
});
