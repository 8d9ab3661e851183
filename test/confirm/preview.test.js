import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createPreview } from '../../src/confirm/preview.js';

const post = (id, length) => ({
  method: 'POST',
  url: `https://api.test/notes/${id}`,
  headers: {},
  body: { text: 'x'.repeat(length) },
});
const createBatch = (count, length) => ({
  kind: 'batch',
  requests: Array.from({ length: count }, (_, id) => post(id, length)),
});

test('a request that fits is shown whole, with the note of its job', () => {
  const job = { kind: 'single', requests: [post(1, 5)], note: 'Not in the spec: a.' };
  expect(createPreview(job, 2000)).toEqual({ request: post(1, 5), note: 'Not in the spec: a.' });
});

test('a batch of one is still a list', () => {
  expect(createPreview(createBatch(1, 5), 2000)).toEqual({ count: 1, requests: [post(0, 5)] });
});

test('a cut body is announced', () => {
  const { request, note } = createPreview({ kind: 'single', requests: [post(1, 5000)] }, 2000);
  expect(request.url).toBe('https://api.test/notes/1');
  expect(note).toMatch(/^Of the body: .* All of it will be sent\.$/);
});

test('bodies are cut before a request is left out', () => {
  const preview = createPreview(createBatch(10, 5000), 5000);
  expect(preview.requests).toHaveLength(10);
  expect(preview.note).toBe('Some are shown in part. All of it will be sent.');
});

test('a preview stays within its limit, and accounts for every request', () => {
  const counts = fc.integer({ min: 1, max: 100 });
  fc.assert(
    fc.property(counts, fc.nat(3000), fc.integer({ min: 1000, max: 8000 }), (count, length, maxBytes) => {
      const preview = createPreview(createBatch(count, length), maxBytes);
      const { requests, omitted = 0, note } = preview;

      expect(Buffer.byteLength(JSON.stringify(preview))).toBeLessThanOrEqual(maxBytes);
      expect(requests.length + omitted).toBe(count);
      if (omitted > 0) expect(note).toContain('left out');
    }),
    { numRuns: 30 },
  );
});
