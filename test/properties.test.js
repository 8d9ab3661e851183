import Ajv from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createScout, scoutOn } from './support/library.js';
import { body, NOTES, param, specOf } from './support/specs.js';

const SEEDED = { seed: 20_240_229, numRuns: 200 };
const bytesOf = (value) => Buffer.byteLength(JSON.stringify(value));
const pairsOf = (text, separator) => text.split(separator).map((pair) => pair.split('=').map(decodeURIComponent));

test('a serialized parameter parses back to its value', async () => {
  const listed = (text, separator) => text.split(separator).map(decodeURIComponent);
  const styles = [
    ['path', 'simple', false, ({ path }) => listed(path.slice(3), ',')],
    ['path', 'label', false, ({ path }) => listed(path.slice(4), ',')],
    ['path', 'matrix', true, ({ path }) => pairsOf(path.slice(4), ';').map(([, value]) => value)],
    ['query', 'form', true, ({ search }) => new URLSearchParams(search).getAll('v')],
    ['query', 'form', false, ({ search }) => listed(search.slice(2), ',')],
    ['query', 'deepObject', true, ({ query }) => Object.values(query)],
    ['cookie', 'form', false, ({ headers }) => listed(headers.cookie.slice(2), ',')],
  ];
  const operations = styles.map(([place, style, explode], index) => [
    `GET /${index}${place === 'path' ? '/{v}' : ''}`,
    { operationId: `op${index}`, parameters: [param('v', place, { type: 'array' }, { style, explode })] },
  ]);
  const { api, send } = await scoutOn(specOf(Object.fromEntries(operations)));
  const item = fc
    .oneof(fc.string({ minLength: 1 }), fc.string({ unit: 'binary', minLength: 1 }))
    .filter((text) => !/(?:^|[/\\])\.\.?(?:$|[/\\])/.test(text));
  const property = fc.asyncProperty(fc.nat(styles.length - 1), fc.array(item, { minLength: 1 }), async (index, v) => {
    await send({ operation: `op${index}`, params: { v } });
    expect(styles[index][3](api.requests.at(-1))).toEqual(v);
  });
  await fc.assert(property, SEEDED);
});

/** Joins a page to what came before, along the keys where it begins. */
function joined(whole, part, [key, ...rest]) {
  if (typeof whole === 'string') return whole + part;
  if (!Array.isArray(whole))
    return { ...whole, ...part, ...(rest.length > 0 && { [key]: joined(whole[key], part[key], rest) }) };
  return rest.length === 0
    ? [...whole, ...part]
    : [...whole.slice(0, -1), joined(whole.at(-1), part[0], rest), ...part.slice(1)];
}

test('any JSON cut to a budget is valid, fits, and can be recovered whole', async () => {
  let data;
  const { scout } = await scoutOn(NOTES, () => data, { maxResultBytes: 1500 });
  const leaf = fc.oneof(
    fc.integer(),
    fc.boolean(),
    fc.constant(null),
    fc.string({ unit: 'binary', maxLength: 900, size: 'max' }),
    fc.string(),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4, depthSize: 'large' },
      leaf,
      fc.array(tie('value'), { maxLength: 6 }),
      fc.dictionary(fc.string({ maxLength: 60 }), tie('value'), { maxKeys: 6 }),
    ),
  }));
  let cut = 0;
  const property = fc.asyncProperty(fc.array(value, { minLength: 1, maxLength: 4 }), async (given) => {
    data = JSON.parse(JSON.stringify(given));
    const reply = await scout.invoke({ operation: 'getNote', params: { id: '1' } });
    expect(bytesOf(reply)).toBeLessThanOrEqual(1500);
    if (!reply.truncated) {
      expect(reply.data).toEqual(data);
      return;
    }
    cut++;
    let [whole, page] = [undefined, {}];
    do {
      page = await scout.readResult({ result: reply.truncated.result, cursor: page.next });
      expect(bytesOf(page)).toBeLessThanOrEqual(1500);
      whole = page.from ? joined(whole, page.data, page.from) : page.data;
    } while (page.next);
    expect(typeof whole === 'string' ? JSON.parse(whole) : whole).toEqual(data);
  });
  await fc.assert(property, SEEDED);
  expect(cut).toBeGreaterThan(50);
});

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
