import { expect, test } from 'vitest';
import { extractPageText, toPlainText } from '../../src/base/plain-text.js';

test.each([
  [' Plain text. ', 'Plain text.'],
  ['<p>One</p><p>Two <b>bold</b>.</p>', 'One Two bold.'],
  ['<fullname>Service</fullname><note>Careful</note>', 'Service Careful'],
  ['Costs <currency>100</currency>.', 'Costs 100.'],
  ['Bearer <token>, List<string>, <a list of IDs>', 'Bearer <token>, List<string>, <a list of IDs>'],
  ['&lt;p&gt;Tom &amp; Jerry&lt;/p&gt;', 'Tom & Jerry'],
  ['See [the docs](https://example.com/a_(b) "Title").', 'See the docs.'],
  ['![A chart](chart.png)', 'A chart'],
  ['## Title\n\n**Bold**\n> Quote', 'Title Bold Quote'],
  ['> [!NOTE]\n> Slow.', 'NOTE: Slow.'],
  ['Matches src/**/a.js', 'Matches src/**/a.js'],
  ['Send `<b>**x**</b> &amp;` or `[a](b)`', 'Send `<b>**x**</b> &amp;` or `[a](b)`'],
])('toPlainText(%j)', (markup, expected) => {
  expect(toPlainText(markup)).toBe(expected);
});

test.each([
  ['<html><style>p {}</style><!-- a > b --><h1>502</h1><x-box>Bad gateway</x-box>', '502 Bad gateway'],
  ['Down<script>if (a < b) cutOff(', 'Down'],
])('extractPageText(%j)', (html, expected) => {
  expect(extractPageText(html)).toBe(expected);
});
