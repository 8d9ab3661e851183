import { expect, test } from 'vitest';
import { escapeMarkdown, formatCodeBlock, formatInlineCode } from '../../src/export/markdown-syntax.js';

test.each([
  ['List notes (all).', 'List notes (all).'],
  ['*a* _b_ `c` ~d~', '\\*a\\* \\_b\\_ \\`c\\` \\~d\\~'],
  ['[link](url) | &amp; \\', '\\[link\\](url) \\| \\&amp; \\\\'],
  ['<b>', '&lt;b&gt;'],
  ['# a # b', '\\# a # b'],
  ['- a - b', '\\- a - b'],
  ['12. a 3. b', '12\\. a 3. b'],
  ['1) a', '1\\) a'],
  ['a\n\n# b', 'a # b'],
])('the text %j is written as %j', (text, expected) => {
  expect(escapeMarkdown(text)).toBe(expected);
});

test.each([
  ['GET /a_b/*', '`GET /a_b/*`'],
  ['`a`', '`` `a` ``'],
  ['a``b`c', '``` a``b`c ```'],
  ['a\n\nb', '`a b`'],
])('the inline code %j is written as %j', (code, expected) => {
  expect(formatInlineCode(code)).toBe(expected);
});

test.each([
  ['a\n  `b`', '```ts\na\n  `b`\n```'],
  ['```\n# a', '````ts\n```\n# a\n````'],
  ['\x1b[2J', '```ts\n\\u001b[2J\n```'],
])('the code block %j is written as %j', (code, expected) => {
  expect(formatCodeBlock(code, 'ts')).toBe(expected);
});
