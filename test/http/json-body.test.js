import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readJsonBody } from '../../src/http/json-body.js';

const createRequest = (chunks, headers = {}) =>
  Object.assign(Readable.from(chunks.map((chunk) => Buffer.from(chunk))), { headers });

test('a body of exactly the limit is read, wherever it is split', async () => {
  const property = fc.asyncProperty(fc.string({ unit: 'grapheme' }), fc.nat(), async (text, position) => {
    const bytes = Buffer.from(JSON.stringify({ text }));
    const split = position % bytes.length;
    const request = createRequest([bytes.subarray(0, split), bytes.subarray(split)]);
    expect(await readJsonBody(request, bytes.length)).toEqual({ text });
  });
  await fc.assert(property);
});

test.each([
  [[], {}, 400],
  [['{'], {}, 400],
  [['"1234', '56789"'], {}, 413],
  [['{}'], { 'content-length': '11' }, 413],
])('with a limit of 10 bytes, the chunks %j with the headers %j get a %i', async (chunks, headers, status) => {
  await expect(readJsonBody(createRequest(chunks, headers), 10)).rejects.toMatchObject({ status });
});

test('an upload that fails gets a 400, which keeps the cause', async () => {
  const request = createRequest(['{}']);
  const cause = new Error('aborted');
  const reading = readJsonBody(request, 10);
  request.destroy(cause);
  await expect(reading).rejects.toMatchObject({ status: 400, cause });
});
