import Ajv from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesOf } from '../support/bytes.js';
import { createScout } from '../support/library.js';
import { body, specOf } from '../support/specs.js';

const SEEDED = { seed: 20_240_229, numRuns: 200 };

test('any schema graph renders within its limit, in both formats, and every folded path opens', async () => {
  const names = ['A', 'B', 'C', 'D', 'Missing'];
  const key = fc.oneof(fc.string({ maxLength: 8 }), fc.constantFrom('a.b', '*', '__proto__', 'x#1'));
  const { schema } = fc.letrec((tie) => ({
    schema: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...names).map((name) => ({ $ref: `#/components/schemas/${name}` })),
      fc.constantFrom(
        true,
        false,
        {},
        { type: 'string' },
        { type: ['integer', 'null'], minimum: 3 },
        { enum: Array.from({ length: 900 }, (_, index) => `value-${index}`) },
      ),
      fc.record(
        {
          properties: fc.dictionary(key, tie('schema'), { maxKeys: 6 }),
          required: fc.array(key, { maxLength: 2 }),
          additionalProperties: tie('schema'),
        },
        { requiredKeys: ['properties'] },
      ),
      fc.record({ type: fc.constant('array'), items: tie('schema') }),
      fc
        .tuple(fc.constantFrom('allOf', 'anyOf', 'oneOf'), fc.array(tie('schema'), { maxLength: 3 }))
        .map(([keyword, list]) => ({ [keyword]: list })),
    ),
  }));
  const ajv = new Ajv();
  const property = fc.asyncProperty(fc.record({ A: schema, B: schema, C: schema, D: schema }), async (schemas) => {
    const spec = specOf(
      { 'POST /a': { operationId: 'a', ...body('application/json', { $ref: '#/components/schemas/A' }) } },
      { components: { schemas } },
    );
    const scout = await createScout({ spec, cacheDir: false });
    for (const format of ['text', 'json-schema']) {
      const overview = scout.describe({ operation: 'a', format });
      const parts = (overview.folded ?? [])
        .slice(0, 20)
        .map((path) => scout.describe({ operation: 'a', path, format }));
      expect(Math.max(...[overview, ...parts].map(bytesOf))).toBeLessThanOrEqual(8000);
      if (format === 'json-schema' && overview.body)
        expect(ajv.validateSchema(overview.body) || ajv.errorsText()).toBe(true);
    }
  });
  await fc.assert(property, SEEDED);
});
