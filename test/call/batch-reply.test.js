import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fitBatchReply } from '../../src/call/batch-reply.js';
import { Results } from '../../src/reply/results.js';
import { MemoryStore } from '../../src/store/store.js';

const createResults = (maxBytes = 1000) => new Results(new MemoryStore(1_000_000), 'caller', maxBytes);
const success = (length) => ({ status: 200, data: 'x'.repeat(length) });
const failure = (length) => ({ error: { code: 'timeout', message: 'x'.repeat(length), hint: 'Try again.' } });

test('outcomes that fit are returned whole', async () => {
  const outcomes = [{ ...success(5), headers: { etag: 'a' } }, failure(5)];
  expect(await fitBatchReply(outcomes, createResults())).toEqual({ results: outcomes, failed: 1 });
});

test('headers are dropped first', async () => {
  const outcome = { ...success(500), headers: { link: 'x'.repeat(500) } };
  expect(await fitBatchReply([outcome], createResults())).toEqual({ results: [success(500)], failed: 0 });
});

test('then data is dropped from the end, while cursors and short messages stay', async () => {
  const more = { cursor: 'cur_1' };
  const reply = await fitBatchReply([success(100), { ...success(900), more }, failure(200)], createResults());

  expect(reply.results).toEqual([
    success(100),
    { status: 200, more },
    { error: { code: 'timeout', message: `${'x'.repeat(119)}…` } },
  ]);
  expect(reply.truncated.note).toContain('From input 1 on');
});

test('inputs that do not fit at all are still counted, and can be read later', async () => {
  const results = createResults();
  const reply = await fitBatchReply([...Array(99).fill(success(5)), failure(5)], results);

  expect(reply).toMatchObject({ results: Array(33).fill({ status: 200 }), failed: 1 });
  expect(reply.truncated.note).toContain('33 of 100 inputs');
  expect((await results.read({ result: reply.truncated.result, select: '[99].error.code' })).data).toBe('timeout');
});

test('a reply never exceeds the limit', async () => {
  const outcomes = fc.array(fc.oneof(fc.nat(600).map(success), fc.nat(600).map(failure)), { size: 'medium' });
  await fc.assert(
    fc.asyncProperty(outcomes, fc.integer({ min: 1000, max: 5000 }), async (list, maxBytes) => {
      const reply = await fitBatchReply(list, createResults(maxBytes));
      expect(Buffer.byteLength(JSON.stringify(reply))).toBeLessThanOrEqual(maxBytes);
    }),
  );
});

test('outcomes that are too big to keep are still reported, with no handle', async () => {
  const outcomes = Array(3).fill({ status: 201, data: 'x'.repeat(400_000) });
  const reply = await fitBatchReply(outcomes, createResults());
  expect(reply).toMatchObject({ results: Array(3).fill({ status: 201 }), failed: 0 });
  expect(reply.truncated).toEqual({ note: expect.stringContaining('1.1 MB is more than this server can keep') });
});
