import { stemmer } from 'stemmer';
import { ABBREVIATIONS, STOP_WORDS } from './vocabulary.js';

const UNSPACED = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Hangul}\\p{sc=Thai}ー';
const UNSPACED_RUN = new RegExp(`[${UNSPACED}]+`, 'gu');
// In order: an acronym's plural (IDs), a word, an acronym before a word (HTTPServer), a number.
const ASCII_WORD = /[A-Z]{2,}s(?![a-z])|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g;
const ANY_WORD = /\p{Lu}?[\p{Ll}\p{Lo}\p{M}]+|\p{Lu}+(?!\p{Ll})|\d+/gu;
const MOST_REMEMBERED = 100_000;

/** Lower-case words without accents, with camelCase taken apart. Scripts without spaces give pairs of characters. */
export function splitWords(text: string): string[] {
  return casedWordsOf(text).map((word) => word.toLowerCase());
}

function casedWordsOf(text: string): string[] {
  if (!/[^ -~]/.test(text)) return text.match(ASCII_WORD) ?? [];
  const pairs: string[] = [];
  const spaced = text.normalize('NFKC').replace(UNSPACED_RUN, (run) => {
    const characters = [...run];
    pairs.push(
      ...(characters.length === 1
        ? characters
        : characters.slice(1).map((second, index) => characters[index] + second)),
    );
    return ' ';
  });
  const words =
    spaced
      .normalize('NFD')
      .replace(/[\u0300-\u036f]/g, '')
      .replaceAll('ß', 'ss')
      .match(ANY_WORD) ?? [];
  return [...words, ...pairs];
}

const terms = new Map<string, string>();

/** The form under which a word is indexed. Empty for a word that tells nothing. */
export function termOf(word: string): string {
  let term = terms.get(word);
  if (term === undefined) {
    const full = ABBREVIATIONS.get(word) ?? ABBREVIATIONS.get(word.replace(/s$/, '')) ?? word;
    // The stemmer leaves "statuses" and "aliases" longer than "status" and "alias".
    term = STOP_WORDS.has(word) || /^(?:\d+|[a-z])$/.test(word) ? '' : stemmer(full.replace(/(status|alias)es$/, '$1'));
    if (terms.size >= MOST_REMEMBERED) terms.clear();
    terms.set(word, term);
  }
  return term;
}

/** Finds the terms of texts whose words, and often whole selves, repeat thousands of times. */
export function termReader(onNewWord?: (word: string) => void): (text: string) => string[] {
  const [byText, byWord] = [new Map<string, string[]>(), new Map<string, string>()];
  const learn = (cased: string) => {
    const word = cased.toLowerCase();
    const term = termOf(word);
    onNewWord?.(word);
    byWord.set(cased, term);
    return term;
  };
  return (text) => {
    let found = byText.get(text);
    if (!found) {
      found = [];
      for (const word of casedWordsOf(text)) {
        const term = byWord.get(word) ?? learn(word);
        if (term) found.push(term);
      }
      byText.set(text, found);
    }
    return found;
  };
}

export function isPlural(word: string): boolean {
  return /[^sui]s$|^(?:people|children)$/.test(word) && word !== 'alias';
}
