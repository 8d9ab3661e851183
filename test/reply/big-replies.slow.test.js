import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { reply } from '../support/api.js';
import { scoutOn } from '../support/library.js';
import { listing } from '../support/paged-api.js';
import { integer, NOTES, string } from '../support/specs.js';

// White space makes a response big without a change to its data. So one list can be served in two ways, of which only
// one goes through the workers, and the results must be the same.

const PADDING = ' '.repeat(300_000);
const TOKEN = 'made-up-token-0123456789';
const RANDOM_ID = /\b(res|cur)_[\w-]+/g;

/** How each style of paging asks for a page, and answers with the items from `start` to `end`. */
const STYLES = {
  token: {
    parameters: { cursor: string },
    getStart: ({ cursor = 0 }) => Number(cursor),
    toPage: (items, end, total) => ({ items, next_cursor: end < total ? String(end) : null }),
  },
  link: {
    parameters: { at: string },
    getStart: ({ at = 0 }) => Number(at),
    toPage: (items, end, total) => ({ value: items, '@odata.nextLink': end < total ? `/a?at=${end}` : undefined }),
  },
  pageFromOne: {
    parameters: { page: integer },
    getStart: ({ page = 1 }, size) => (Number(page) - 1) * size,
    toPage: (items) => items,
  },
  pageByReference: {
    parameters: { page: { allOf: [{ $ref: '#/components/schemas/Page' }] } },
    getStart: ({ page = 1 }, size) => (Number(page) - 1) * size,
    toPage: (items, _end, total) => ({ data: items, total: total + 1 }),
  },
  overlappingOffset: {
    parameters: { offset: integer },
    getStart: ({ offset = 0 }) => Math.max(Number(offset) - 1, 0),
    toPage: (items) => ({ columns: ['id'], rows: items }),
  },
  lastId: {
    parameters: { starting_after: string },
    getStart: ({ starting_after: id = -1 }) => Number(id) + 1,
    toPage: (items, end, total) => ({ data: items, has_more: end < total }),
  },
  samePageAgain: {
    parameters: { cursor: string },
    getStart: () => 0,
    toPage: (items) => ({ items, next_cursor: 'again' }),
  },
};

const FAULTS = {
  status: (page) => ({ status: 422, data: { message: `Refused ${TOKEN}`, page } }),
  errorBody: () => ({ status: 200, data: { ok: false, error: 'no_such_page' } }),
  noItems: () => ({ status: 200, data: { errors: ['Try later'] } }),
};

const scenarios = fc.record({
  values: fc.array(fc.oneof(fc.jsonValue({ maxDepth: 3, stringUnit: 'binary' }), fc.constant(`Bearer ${TOKEN}`)), {
    maxLength: 20,
    size: 'max',
  }),
  size: fc.integer({ min: 2, max: 8 }),
  pages: fc.constantFrom(1, 2, 20),
  select: fc.constantFrom(undefined, undefined, '*', '[*].value', 'length(@)', 'nothing', 'abs(@)'),
  fault: fc.option(fc.record({ kind: fc.constantFrom(...Object.keys(FAULTS)), from: fc.nat(10) }), { freq: 2 }),
  way: fc.constantFrom('single', 'batch', 'script'),
});

function answer(style, { values, size, fault }, query) {
  const start = style.getStart(query, size);
  const items = values.map((value, id) => ({ id, value, long: 'LONG' })).slice(start, start + size);
  const page = style.toPage(items, start + size, values.length);
  const { status, data } = fault && start >= fault.from ? FAULTS[fault.kind](page) : { status: 200, data: page };
  return { status, text: JSON.stringify(data).replaceAll('"LONG"', '12345678901234567890') };
}

/** All that a caller can learn: the result, each page of what was kept, and the pages after the cursor. */
async function observe(scout, { way, pages, select }) {
  const orError = (work) => work.catch((error) => ({ error: error.toJSON() }));
  const args = { operation: 'op', pages, select };
  const code = `const orData = (error) => [error.message, error.data];
    return [await all('op').catch(orData), await call('op').catch(orData)];`;
  const each = way === 'batch' ? [{}, {}] : undefined;
  const first = await orError(way === 'script' ? scout.runScript({ code }) : scout.invoke({ ...args, each }));

  const seen = [first];
  if (first.more) seen.push(await orError(scout.invoke({ ...args, cursor: first.more.cursor })));
  const result = first.truncated?.result;
  if (result) {
    seen.push(await scout.readResult({ result }));
    while (seen.at(-1).next) seen.push(await scout.readResult({ result, cursor: seen.at(-1).next }));
  }
  return JSON.stringify(seen).replace(RANDOM_ID, '$1');
}

describe.each(Object.entries(STYLES))('paging by %s', (_name, style) => {
  test('a big response gives the same results and requests as a small one with the same data', async () => {
    let current;
    let padding;
    const spec = { ...listing(style.parameters), components: { schemas: { Page: { type: 'integer', default: 1 } } } };
    const handler = ({ query }) => {
      const { status, text } = answer(style, current, query);
      return reply(status, text + padding, { 'content-type': 'application/json' });
    };
    const options = { headers: { Authorization: `Bearer ${TOKEN}` }, maxResultBytes: 2000 };
    const { api, scout } = await scoutOn(spec, handler, options);

    const run = async (scenario, withPadding) => {
      current = scenario;
      padding = withPadding;
      api.requests.length = 0;
      return { results: await observe(scout, scenario), routes: api.routes().sort() };
    };
    const property = fc.asyncProperty(scenarios, async (scenario) => {
      const big = await run(scenario, PADDING);
      expect(big).toEqual(await run(scenario, ''));
      expect(big.results).not.toContain(TOKEN);
      expect(big.results).not.toContain('internal_error');
    });
    await fc.assert(property, { seed: 20261221, numRuns: 40 });
  });
});

test('slow selects stop soon after the deadline of a read, but not of a write', async () => {
  const select = Array(40).fill('[@, @]').join(' | ');
  const each = [{}, {}, {}];
  const { scout, send } = await scoutOn(NOTES, () => [1], { timeout: 2 });

  const reads = await scout.invoke({ operation: 'listNotes', each, select });
  expect(reads.results.map(({ error }) => error?.message)).toContain(
    'The API answered, but its reply could not be processed within 2 s.',
  );
  const writes = await send({ operation: 'createNote', body: { text: 'a' }, each, select });
  expect(writes.results.map(({ status }) => status)).toEqual([200, 200, 200]);
});
