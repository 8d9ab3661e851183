import { expect, test } from 'vitest';
import { failureOf, scoutOn } from '../support/library.js';
import { param, specOf } from '../support/specs.js';

test.each([
  ['_method', 'query'],
  ['X-HTTP-Method-Override', 'header'],
  ['X-HTTP-Method', 'header'],
])('%s on a read is refused, even unvalidated', async (name, place) => {
  const spec = specOf({
    'GET /a': { operationId: 'declared', parameters: [param(name, place)] },
    'GET /b': { operationId: 'undeclared' },
  });
  const { scout, api } = await scoutOn(spec, undefined, { validate: false });
  for (const operation of ['declared', 'undeclared']) {
    expect((await failureOf(scout.invoke({ operation, params: { [name]: 'DELETE' } }))).code).toBe('invalid_arguments');
  }
  expect(api.requests).toEqual([]);
});
