import { expect, test } from 'vitest';
import { createScout } from '../support/library.js';
import { specOf } from '../support/specs.js';

test("a schema says where an id comes from, by the spec's links", async () => {
  const links = { next: { operationId: 'track', parameters: { code: '$response.body#/code' } } };
  const scout = await createScout({
    spec: specOf({
      'POST /orders': { operationId: 'order', responses: { 201: { description: 'OK', links } } },
      'GET /parcels/{code}': { operationId: 'track' },
    }),
  });
  expect(scout.describe({ operation: 'track' }).params).toContain('from order');
});
