const FIRST_HIGH_SURROGATE = 0xd800;
const LAST_HIGH_SURROGATE = 0xdbff;

/** A shorter sentence, such as "Deprecated.", says too little on its own. */
const MIN_SENTENCE_CHARACTERS = 12;

/**
 * Everything up to the last end of a sentence. That is `.`, `!` or `?` before white space, or the Chinese and Japanese
 * form of one of them. The period of "e.g.", "i.e.", "etc." or "vs." ends no sentence.
 */
const WHOLE_SENTENCES = /^.*(?<!\be\.g|\bi\.e|\betc|\bvs)(?:[.!?](?=\s)|[。！？])/s;

const NON_ASCII_CODE_UNITS = /[\u0080-\uffff]/g;

/**
 * Control characters except newline and tab, the Unicode line and paragraph separators, and the characters that change
 * the direction of text (Unicode Standard Annex 9).
 */
const CONTROL_CHARACTERS = /[^\P{Cc}\n\t]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** The positions inside an integer that have a multiple of three digits after them. */
const THOUSANDS_BOUNDARIES = /\B(?=(?:\d{3})+$)/g;

const MARKUP_CHARACTERS = /[&<>"']/g;
const MARKUP_ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** Shortens text to at most `maxLength` code units, of which the last is an ellipsis. */
export function truncate(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  return `${takeStart(text, Math.max(0, maxLength - 1))}…`;
}

/** The first `length` code units, or one fewer if the cut would split a surrogate pair. */
export function takeStart(text: string, length: number): string {
  const lastCodeUnit = text.charCodeAt(length - 1);
  const endsInHighSurrogate = lastCodeUnit >= FIRST_HIGH_SURROGATE && lastCodeUnit <= LAST_HIGH_SURROGATE;
  const splitsPair = endsInHighSurrogate && length < text.length;
  return text.slice(0, splitsPair ? length - 1 : length);
}

/** Shortens text to the whole sentences that fit, or else to the whole words that fit. */
export function takeSentences(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;

  // The extra character shows whether a sentence or a word ends exactly at the limit.
  const start = takeStart(text, maxLength + 1);
  const sentences = WHOLE_SENTENCES.exec(start)?.[0];
  if (sentences && sentences.length >= MIN_SENTENCE_CHARACTERS) return sentences;

  const lastSpace = start.lastIndexOf(' ');
  const keepsMostText = lastSpace > maxLength / 2;
  return truncate(text, keepsMostText ? lastSpace + 1 : maxLength);
}

/** Writes one code unit as a JSON escape: `é` gives `\u00e9`. */
export function toUnicodeEscape(character: string): string {
  const hex = character.charCodeAt(0).toString(16);
  return `\\u${hex.padStart(4, '0')}`;
}

/** Returns JSON that has the same value and only ASCII characters. */
export function escapeNonAscii(json: string): string {
  return json.replace(NON_ASCII_CODE_UNITS, toUnicodeEscape);
}

/** Makes control and direction characters visible, so that text cannot change what a terminal or a dialog shows. */
export function escapeControlCharacters(text: string): string {
  return text.replace(CONTROL_CHARACTERS, toUnicodeEscape);
}

/** Escapes text for XML or HTML, in an element or in a quoted attribute. */
export function escapeMarkup(text: string): string {
  return text.replace(MARKUP_CHARACTERS, (character) => MARKUP_ESCAPES[character] ?? character);
}

/** Writes an integer with commas. `toLocaleString` would load ICU, which takes a tenth of the start-up time. */
export function formatNumber(integer: number): string {
  return String(integer).replace(THOUSANDS_BOUNDARIES, ',');
}

/** Gives "1 page" or "1,200 pages". The plural of the noun must end in a plain "s". */
export function formatCount(count: number, noun: string): string {
  const suffix = count === 1 ? '' : 's';
  return `${formatNumber(count)} ${noun}${suffix}`;
}
