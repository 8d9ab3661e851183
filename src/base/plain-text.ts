import { decodeHTML } from 'entities/decode';

// OpenAPI descriptions are CommonMark, which may contain HTML.

const MAX_PAGE_CHARACTERS = 100_000;

/** Text that has none of these has no markup to remove and no white space to collapse. */
const POSSIBLE_MARKUP = /[<&[*>#\n\r\t]| {2}/;

// Only known tag names are removed, because `<token>` and `List<string>` in a description are content.

/** Tags that separate words. AWS descriptions add `note`, `important` and `fullname` to those of HTML. */
const BLOCK_TAGS =
  /<\/?(?:p|br|div|li|ul|ol|dl|dt|dd|h[1-6]|hr|pre|table|thead|tbody|tr|td|th|blockquote|details|summary|note|important|fullname|html|head|body|title|center|section|header|footer|nav|main)(?:\s[^<>]*)?\/?>/gi;

/**
 * Tags inside a sentence. Stripe's descriptions add `amount` and `currency` to those of HTML. Only an attribute with a
 * value may follow the name, so that `<a list of IDs>` stays.
 */
const INLINE_TAGS =
  /<\/?(?:a|b|i|u|em|strong|code|tt|span|img|sup|sub|small|font|kbd|var|meta|link|amount|currency)(?:\s+[\w:-]+\s?=[^<>]*|\s*)\/?>/gi;

/** Such as `&amp;` or `&#39;`. */
const HTML_ENTITY = /&#?\w+;/;

/** Text on one line between single backticks. */
const CODE_SPANS = /(?<!`)`[^`\n]+`(?!`)/g;

/** A code span's index between two of a private-use character, which real text is unlikely to have. */
const PLACEHOLDER_DELIMITER = '\ue000';
const PLACEHOLDERS = /\ue000(\d+)\ue000/g;

/** `[text](url "title")` or `![text](url)`. The URL may have balanced parentheses. The group is the text. */
const LINKS_AND_IMAGES = /!?\[([^[\]]*)\]\([^()\s]*(?:\([^()\s]*\)[^()\s]*)*(?: "[^"]*")?\)/g;

/** GitHub's descriptions have alerts such as `> [!NOTE]`. The group is the kind of alert. */
const ALERT_MARKERS = /> ?\[!(\w+)\]/g;

/** `**`, unless it is next to a slash as in a glob pattern, and `>` or `#` at the start of a quote or a heading. */
const BOLD_QUOTE_AND_HEADING_MARKERS = /(?<!\/)\*\*(?!\/)|^[ \t]*(?:>|#{1,6} )/gm;

/** Scripts, styles and comments with their content, even if the page is cut off inside one, and all other tags. */
const INVISIBLE_HTML = /<(script|style)\b.*?(?:<\/\1>|$)|<!--.*?(?:-->|$)|<[^<>]*>/gis;

const WHITE_SPACE_RUNS = /\s+/g;

/** Turns Markdown or HTML into one line of plain text. */
export function toPlainText(markup: string): string {
  if (!POSSIBLE_MARKUP.test(markup)) return markup.trim();

  // Text in backticks is literal, so placeholders take its place while the markup is removed.
  const codeSpans: string[] = [];
  const withPlaceholders = markup.replace(CODE_SPANS, (span) => {
    codeSpans.push(span);
    return `${PLACEHOLDER_DELIMITER}${codeSpans.length - 1}${PLACEHOLDER_DELIMITER}`;
  });

  return removeMarkdown(removeHtml(withPlaceholders))
    .replace(PLACEHOLDERS, (placeholder, index) => codeSpans[index] ?? placeholder)
    .replace(WHITE_SPACE_RUNS, ' ')
    .trim();
}

/** The text that a person would read at the start of a web page. */
export function extractPageText(html: string): string {
  return toPlainText(html.slice(0, MAX_PAGE_CHARACTERS).replace(INVISIBLE_HTML, ' '));
}

function removeHtml(markup: string): string {
  const text = removeTags(markup);
  if (!HTML_ENTITY.test(text)) return text;

  // Tags may themselves be escaped, as in `&lt;p&gt;`.
  return removeTags(decodeHTML(text));
}

function removeTags(markup: string): string {
  if (!markup.includes('<')) return markup;
  return markup.replace(BLOCK_TAGS, ' ').replace(INLINE_TAGS, '');
}

function removeMarkdown(markup: string): string {
  let text = markup;
  if (text.includes('[')) text = text.replace(LINKS_AND_IMAGES, '$1').replace(ALERT_MARKERS, '$1:');
  return text.replace(BOLD_QUOTE_AND_HEADING_MARKERS, '');
}
