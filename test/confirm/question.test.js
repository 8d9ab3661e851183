import { expect, test } from 'vitest';
import { formatQuestion } from '../../src/confirm/question.js';

const POST = { method: 'POST', url: 'https://api.test/notes', headers: {} };
const askFor = (request, title = 'Notes') =>
  formatQuestion({ kind: 'single', requests: [{ ...POST, ...request }] }, title);

test('a question shows the method, the URL, the body, and the headers that matter', () => {
  const headers = { accept: '*/*', authorization: 'Bearer ***', 'idempotency-key': 'k', 'if-match': 'v1' };
  expect(askFor({ headers, body: { text: 'a' } })).toBe(
    'Send this request to Notes?\n\nPOST https://api.test/notes\nif-match: v1\n{\n  "text": "a"\n}',
  );
});

test('a batch has one numbered line for each request, and then its note', () => {
  const job = { kind: 'batch', requests: [{ ...POST, body: { id: 1 } }, POST], note: 'A note.' };
  expect(formatQuestion(job, 'Notes')).toBe(
    'Send 2 requests to Notes?\n\n1. POST https://api.test/notes {"id":1}\n2. POST https://api.test/notes\n\nA note.',
  );
});

test('neither a title nor a body can add a line', () => {
  expect(askFor({ body: 'a\nGET /safe' }, 'Notes\n\nGET /safe')).toBe(
    'Send this request to Notes GET /safe?\n\nPOST https://api.test/notes\n"a\\nGET /safe"',
  );
});

test('a character that changes the direction of text is made visible', () => {
  expect(askFor({ body: 'a\u202eb' })).toContain('"a\\u202eb"');
});

test('a long body is cut, and the question says so', () => {
  const question = askFor({ body: { text: 'x'.repeat(10_000) } });
  expect(question.length).toBeLessThan(6000);
  expect(question).toMatch(/All of it will be sent\.$/);
});
