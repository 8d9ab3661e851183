import { unique } from '../../base/collections.js';
import { toPlainText } from '../../base/plain-text.js';

/** Only the start of a description is searched, which limits the time that the patterns can take. */
const MAX_DESCRIPTION_CHARACTERS = 2000;

/** The words before a list. GitHub writes "Can be one of" and "Can be either", and Jira writes "Valid values:". */
const INTRODUCTION = [
  'one of(?: the following(?: values)?)?',
  '(?:possible|allowed|valid|accepted|supported|available) (?:values|options)(?: are| is)?',
  '(?:can|must) be either',
].join('|');

/** One word, which may be in quotes or backticks (`\x60`). */
const VALUE = String.raw`[\x60"']?[\w-]+[\x60"']?`;

/** What stands between two values: a comma, "or", "and", a vertical bar, or the bullet of a Markdown list. */
const SEPARATOR = String.raw`,\s*(?:or |and )?|\s+(?:or|and|[-*|])\s+`;

/** The list must end its sentence. Otherwise its words are probably the start of ordinary text. */
const END_OF_SENTENCE = String.raw`[.;)](?!\w)|$`;

/** An introduction that is followed by two or more values. The values are in the first group. */
const VALUE_LIST = new RegExp(
  String.raw`\b(?:${INTRODUCTION})\s*:?\s+(?:[-*] )?(${VALUE}(?:(?:${SEPARATOR})${VALUE})+)\s*(?:${END_OF_SENTENCE})`,
  'i',
);

/** Words that say that one string holds several values, or that other values are allowed too. An enum fits neither. */
const NOT_AN_ENUM = /\b(?:separated|delimited|such as|for example|e\.g\.|custom|any other|prefix)/i;

/** A value without its quotes. It cannot start with a hyphen, so a bullet is not taken for a value. */
const BARE_VALUE = /\w[\w-]*/g;

/** Returns the values that a description lists as the only allowed ones, as in "Must be one of fast, slow or off." */
export function findListedValues(description: string): string[] {
  const text = toPlainText(description.slice(0, MAX_DESCRIPTION_CHARACTERS));
  if (NOT_AN_ENUM.test(text)) return [];

  const list = VALUE_LIST.exec(text)?.[1];
  if (list === undefined) return [];

  const words = list.match(BARE_VALUE) ?? [];
  return unique(words).filter((word) => word !== 'or' && word !== 'and');
}
