import { expect, test } from 'vitest';
import { findSuggestedName } from '../../src/reply/file-name.js';

function findName(header) {
  const url = new URL('https://api.test/files/q%201?format=pdf');
  return findSuggestedName({ headers: { 'content-disposition': header }, url });
}

test.each([
  ['attachment; filename=a.pdf', 'a.pdf'],
  ['inline; FILENAME = "a; \\"b\\""', 'a; "b"'],
  ['attachment; filename="日本.pdf"', '日本.pdf'],
  ['attachment; filename="a%20b.pdf"', 'a b.pdf'],
  ['attachment; filename="100%.pdf"', '100%.pdf'],
  ["attachment; filename=euro.pdf; filename*=UTF-8''%E2%82%AC.pdf", '€.pdf'],
  ['attachment', ''],
  ['attachment; size=12', ''],
])('the valid header %s names %j', async (header, expected) => {
  expect(await findName(header)).toBe(expected);
});

test.each([
  ['attachment; filename=my report.pdf', 'my report.pdf'],
  ['attachment; filename="a.pdf";', 'a.pdf'],
])('the malformed header %s still names %j', async (header, expected) => {
  expect(await findName(header)).toBe(expected);
});

test.each([
  undefined,
  'attachment;',
  'attachment; filename="a.pdf',
  'attachment; filename=a.pdf"',
  'attachment; filename=a.pdf, attachment; filename=a.pdf',
  "attachment; filename*=gbk''a.pdf",
])('the URL gives the name if the header is %s', async (header) => {
  expect(await findName(header)).toBe('/files/q 1');
});
