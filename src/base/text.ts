import { decodeHTML } from 'entities/decode';

/** The first `length` code units, without half of a surrogate pair at the end. */
export function takeStart(text: string, length: number): string {
  const last = text.charCodeAt(length - 1);
  return text.slice(0, last >= 0xd800 && last <= 0xdbff && length < text.length ? length - 1 : length);
}

export function truncate(text: string, length: number): string {
  return text.length <= length ? text : `${takeStart(text, Math.max(0, length - 1))}…`;
}

/** The whole sentences that fit, or else the whole words. */
export function takeSentences(text: string, length: number): string {
  if (text.length <= length) return text;
  const start = takeStart(text, length + 1);
  const sentences = /^.*(?<!\be\.g|\bi\.e|\betc|\bvs)(?:[.!?](?=\s)|[。！？])/s.exec(start)?.[0];
  if (sentences && sentences.length >= 12) return sentences;
  const space = start.lastIndexOf(' ');
  return truncate(text, space > length / 2 ? space + 1 : length);
}

// Only real tag names, since `<token>` and `List<string>` in prose are content.
const BLOCK_TAG =
  /<\/?(?:p|br|div|li|ul|ol|dl|dt|dd|h[1-6]|hr|pre|table|thead|tbody|tr|td|th|blockquote|details|summary|note|important|fullname|html|head|body|title|center|section|header|footer|nav|main)(?:\s[^<>]*)?\/?>/gi;
const INLINE_TAG =
  /<\/?(?:a|b|i|u|em|strong|code|tt|span|img|sup|sub|small|font|kbd|var|meta|link|amount|currency)(?:\s+[\w:-]+\s?=[^<>]*|\s*)\/?>/gi;
const CODE_SPAN = /(?<!`)`[^`\n]+`(?!`)/g;

/** Markdown or HTML as one line of plain prose. */
export function toPlainText(markup: string): string {
  if (!/[<&[*>#\n\r\t]| {2}/.test(markup)) return markup.trim();
  // What is in backticks is literal, so a numbered mark stands in for it until the end.
  const spans: string[] = [];
  let text = markup.replace(CODE_SPAN, (span) => `\ue000${spans.push(span) - 1}\ue000`);
  if (text.includes('<')) text = text.replace(BLOCK_TAG, ' ').replace(INLINE_TAG, '');
  if (/&#?\w+;/.test(text)) text = decodeHTML(text).replace(BLOCK_TAG, ' ').replace(INLINE_TAG, '');
  if (text.includes('[')) {
    text = text.replace(/!?\[([^[\]]*)\]\([^()\s]*(?:\([^()\s]*\)[^()\s]*)*(?: "[^"]*")?\)/g, '$1');
    text = text.replace(/> ?\[!(\w+)\]/g, '$1:');
  }
  return text
    .replace(/(?<!\/)\*\*(?!\/)|^[ \t]*(?:>|#{1,6} )/gm, '')
    .replace(/\ue000(\d+)\ue000/g, (mark, index) => spans[index] ?? mark)
    .replace(/\s+/g, ' ')
    .trim();
}

/** What a person would read on a web page. */
export function extractPageText(html: string): string {
  const start = html.slice(0, 100_000);
  return toPlainText(start.replace(/<(script|style)\b.*?(?:<\/\1>|$)|<!--.*?(?:-->|$)|<[^<>]*>/gis, ' '));
}

export function toUnicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Makes control and direction characters visible, so that text cannot redraw a terminal or a dialog. */
export function escapeControlCharacters(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, toUnicodeEscape);
}

/** With commas. `toLocaleString` would load ICU, which takes a tenth of the start-up. */
export function formatNumber(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

export function formatCount(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

const MARKUP_ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** Text for XML or HTML, in an element or a quoted attribute. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => MARKUP_ESCAPES[character] ?? character);
}

export function escapeNonAscii(json: string): string {
  return json.replace(/[\u0080-\uffff]/g, toUnicodeEscape);
}
