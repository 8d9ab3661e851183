import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytesOf } from '../support/bytes.js';
import { failureOf, scoutOn } from '../support/library.js';
import { answered, READ, typed } from '../support/replies.js';
import { NOTES } from '../support/specs.js';

const SEEDED = { seed: 20_240_229, numRuns: 200 };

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

describe('oversized replies', () => {
  test('are cut to whole items, keep their small fields, and say what is missing', async () => {
    const items = Array.from({ length: 1000 }, (_, id) => ({ id, text: 'é'.repeat(50) }));
    const result = await answered({ items, total: 1000 });
    expect(bytesOf(result)).toBeLessThanOrEqual(20_000);
    expect(result.data).toEqual({ items: items.slice(0, result.data.items.length), total: 1000 });
    expect(result.truncated.note).toContain(`${result.data.items.length} of 1,000 items of items`);
  });

  test('a long text is paged without splitting a character', async () => {
    const text = '😀"\n'.repeat(20_000);
    const { scout } = await scoutOn(NOTES, () => typed('text/plain', text));
    const { result } = (await scout.invoke(READ)).truncated;
    const pages = [await scout.readResult({ result })];
    while (pages.at(-1).next) pages.push(await scout.readResult({ result, cursor: pages.at(-1).next }));
    expect(pages.map(({ data }) => data).join('')).toBe(text);
    expect(pages.every((page) => page.data.isWellFormed() && bytesOf(page) <= 20_000)).toBe(true);
    expect((await failureOf(scout.readResult({ result: 'res_invented' }))).code).toBe('unknown_result');
  });
});
