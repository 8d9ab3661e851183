import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { reply } from '../support/api.js';
import { fileWith } from '../support/files.js';
import { failureOf, scoutOn } from '../support/library.js';
import { param, specOf } from '../support/specs.js';

const SPEC = specOf({
  'GET /notes': { operationId: 'list', parameters: [param('cursor', 'query')] },
  'POST /notes': { operationId: 'create' },
});
const LIMIT = { maxResponseBytes: 1_000_000 };
const REASON = 'the replies of this call reached its limit of 1,000,000 bytes';
const BIG = { id: 7, content: 'x'.repeat(300_000) };
const inputs = (count) => Array(count).fill({});
const countWith = (results, status) => results.filter((result) => result.status === status).length;

describe('a batch of reads', () => {
  const zipped = reply(200, gzipSync(JSON.stringify(BIG)), { 'content-encoding': 'gzip' });

  test.each([
    ['plain', BIG],
    ['compressed', zipped],
  ])('stops at the limit, with %s replies', async (_name, answer) => {
    const { scout, api } = await scoutOn(SPEC, () => answer, LIMIT);
    const { results, failed, note } = await scout.invoke({ operation: 'list', each: inputs(20), select: 'id' });

    expect(countWith(results, 200)).toBe(3);
    expect(failed).toBe(17);
    expect(results.filter(({ error }) => error?.code === 'not_sent')).toHaveLength(20 - api.requests.length);
    const hint = 'Get the rest in another call, or ask the user to raise --max-response-bytes.';
    expect(results[19].error).toEqual({ code: 'not_sent', message: `Not sent: ${REASON}.`, hint });
    expect(note).toBe(`Data is missing for 17 inputs: ${REASON}. ${hint}`);
  });

  test('returns a handle that can be read', async () => {
    const { scout } = await scoutOn(SPEC, () => BIG, LIMIT);
    const { truncated } = await scout.invoke({ operation: 'list', each: inputs(20) });
    const { data } = await scout.readResult({ result: truncated.result, select: '[?status].length(data.content)' });
    expect(data).toEqual([300_000, 300_000, 300_000]);
  });
});

test('the body of a failed attempt does not count', async () => {
  const busy = reply(503, 'x'.repeat(900_000), { 'retry-after': '0' });
  const { scout } = await scoutOn(SPEC, (_request, _response, count) => (count === 1 ? busy : BIG), LIMIT);
  expect(await scout.invoke({ operation: 'list', select: 'id' })).toMatchObject({ status: 200, data: 7 });
});

test('paging stops before the page that does not fit, and goes on from there', async () => {
  const page = ({ query }) => {
    const number = Number(query.cursor ?? 0);
    return { data: [{ ...BIG, id: number }], next_cursor: String(number + 1) };
  };
  const { scout } = await scoutOn(SPEC, page, LIMIT);
  const args = { operation: 'list', pages: 9, select: 'data[].id' };
  const first = await scout.invoke(args);
  expect(first).toMatchObject({ data: [0, 1, 2], note: expect.stringContaining('Stopped after 3 pages') });
  expect((await scout.invoke({ ...args, cursor: first.more.cursor })).data).toEqual([3, 4, 5]);
});

test('a batch of writes is sent to its end, and keeps its small replies and errors', async () => {
  const answers = { 19: reply(422, { message: 'No title' }), 20: { id: 20 } };
  const { send, api } = await scoutOn(SPEC, (_request, _response, count) => answers[count] ?? BIG, LIMIT);
  const { results, failed, note } = await send({ operation: 'create', each: inputs(20), select: 'id' });

  expect(api.requests).toHaveLength(20);
  expect(failed).toBe(1);
  expect(countWith(results, 200)).toBe(19);
  expect(results.find(({ error }) => error).error.message).toBe('The API answered 422: No title');
  expect(results.filter(({ data }) => data === 20)).toHaveLength(1);
  expect(results[12]).toEqual({
    input: {},
    status: 200,
    note: `The write was sent, but its reply was dropped: ${REASON}. Do not repeat it. Get the data with a read.`,
  });
  expect(note).toMatch(/^Data is missing for 1\d inputs: .* That stopped no write/);
});

describe('a workflow', () => {
  const open = (last) => {
    const steps = [...['a', 'b', 'c'].map((stepId) => ({ stepId, operationId: 'list' })), { stepId: 'd', ...last }];
    const arazzo = {
      arazzo: '1.0.1',
      info: { title: 'Flows', version: '1' },
      sourceDescriptions: [{ name: 'api', url: 'api.json', type: 'openapi' }],
      workflows: [{ workflowId: 'flow', steps }],
    };
    return scoutOn(SPEC, () => BIG, { ...LIMIT, workflows: [fileWith(JSON.stringify(arazzo), 'flows.json')] });
  };

  test('stops at the read that does not fit', async () => {
    const { send } = await open({ operationId: 'list' });
    expect(await failureOf(send({ operation: 'flow' }))).toMatchObject({
      code: 'too_large',
      message: `Step d failed. A reply was dropped: ${REASON}.`,
    });
  });

  test('succeeds without the reply of a write', async () => {
    const { send } = await open({ operationId: 'create' });
    expect((await send({ operation: 'flow' })).note).toContain('Step d: The write was sent, but its reply was dropped');
  });

  test('does not call a write failed when its criteria cannot be checked', async () => {
    const { send } = await open({ operationId: 'create', successCriteria: [{ condition: '$response.body#/id == 7' }] });
    const { message } = await failureOf(send({ operation: 'flow' }));
    expect(message).toContain('Step d was sent, and the workflow stopped there. Its reply cannot be checked');
  });
});
