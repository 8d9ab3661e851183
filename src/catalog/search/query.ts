import { addTo } from '../../base/collections.js';
import type { Lexicon } from './lexicon.js';
import { PLAIN_ACTIONS, TELLING_ACTIONS } from './verbs.js';
import { type Action, PREPOSITIONS, SYNONYMS } from './vocabulary.js';
import { isPlural, termOf, wordsOf } from './words.js';

const MOST_WORDS = 40;
const SYNONYM = 0.6;
const CORRECTION = 0.8;
/** A word after a preposition tells the setting, not the thing. */
const SETTING = 0.7;
/** A capital inside a sentence more often starts a name than a term. */
const NAME = 0.5;

/** One idea in a query, with the terms that can stand for it and how well. */
export interface Concept {
  word: string;
  term: string;
  forms: Map<string, number>;
  weight: number;
}

export interface Query {
  concepts: Concept[];
  /** The thing that is asked for: the last word before any preposition. */
  head?: Concept;
  /** The term of its first word. */
  verb: string;
  action?: Action;
  /** Whether the verb says no more than the action. */
  isPlain: boolean;
  /** Whether it asks for several things. */
  isMany: boolean;
  /** Words that the API does not have. */
  unknown: string[];
}

const related = new Map<string, string[]>();
for (const terms of SYNONYMS.map((words) => words.map(termOf))) {
  for (const term of terms) for (const other of terms) if (other !== term) addTo(related, term, other);
}

/** Quoted text, addresses, ids, dates and amounts are what a call will carry, not what it is. */
function withoutValues(text: string): string {
  const rest = text
    .replace(
      /\b(?:can|could|would) you\b|\bi(?: want| need| would like|'d like) to\b|\bhow (?:do|can) i\b|\bhow to\b|(?<=\b(?:show|give|tell|get)) me\b/gi,
      ' ',
    )
    .replace(/(?<!\w)(?:"[^"]*"|“[^”]*”|'[^']*')(?!\w)/g, ' ')
    .replace(/'s\b/g, '')
    .replace(/\S+/g, (token) =>
      /[@#]|^[\w.-]+\/[\w./-]+[?,]?$|\w\.[a-z]{2,4}\W?$|^\W?\d|\d.*\d|_.*\d/.test(token) ? ' ' : token,
    );
  return /\p{L}{2}/u.test(rest) ? rest : text;
}

/** The ways to find a word: as it is, by a synonym, as two words, or spelt right. */
function formsOf(word: string, lexicon: Lexicon): Map<string, number> {
  const term = termOf(word);
  const forms = new Map<string, number>((related.get(term) ?? []).map((other) => [other, SYNONYM]));
  forms.set(term, 1);
  for (let cut = 3; cut <= word.length - 2 && word.length < 30; cut++) {
    const halves = [word.slice(0, cut), word.slice(cut)].map(termOf);
    if (halves.every((half) => lexicon.count(half) > 0)) forms.set(halves.join(' '), 1);
  }
  for (const form of forms.keys()) if (!form.includes(' ') && lexicon.count(form) === 0) forms.delete(form);
  const corrected = forms.size === 0 && word.length > 3 ? lexicon.corrected(word) : undefined;
  return corrected ? forms.set(corrected, CORRECTION) : forms;
}

export function parseQuery(text: string, lexicon: Lexicon): Query {
  const cleaned = withoutValues(text);
  const words = wordsOf(cleaned).slice(0, MOST_WORDS);
  const names = new Set((cleaned.match(/(?<=\S\s+)\p{Lu}\p{Ll}+\b/gu) ?? []).flatMap(wordsOf));
  const start = Math.max(
    0,
    words.findIndex((word) => termOf(word)),
  );
  const isQuestion = /^(?:what|which|who|when|where|how|is|are|does|did|has|have)$/.test(words[0] ?? '');
  const first = words[start] ?? '';
  const verb = isPlural(first) || isQuestion ? '' : termOf(first);
  const isSlip = verb !== '' && first.length > 3 && lexicon.count(verb) === 0 && !TELLING_ACTIONS.has(verb);
  const plainAction = PLAIN_ACTIONS.get(verb) ?? PLAIN_ACTIONS.get((isSlip && lexicon.corrected(first)) || '');

  const concepts: Concept[] = [];
  const unknown: string[] = [];
  let head: Concept | undefined;
  let inSetting = false;
  for (const [index, word] of words.entries()) {
    inSetting ||= PREPOSITIONS.has(word) && head !== undefined;
    const term = termOf(word);
    if (
      !term ||
      (index === start && plainAction && words.length > start + 1) ||
      concepts.some((concept) => concept.term === term)
    )
      continue;
    const forms = formsOf(word, lexicon);
    // "user group" finds usergroups.
    for (const joined of [`${words[index - 1] ?? ' '}${word}`, `${word}${words[index + 1] ?? ' '}`].map(termOf)) {
      if (joined !== term && lexicon.count(joined) > 0) forms.set(joined, 1);
    }
    if (lexicon.count(term) === 0 && ![...forms.values()].includes(1)) unknown.push(word);
    if (forms.size === 0) continue;
    const rarity =
      lexicon.count(term) > 0
        ? lexicon.rarity(term)
        : Math.min(...[...forms.keys()].map((form) => lexicon.rarity(form)));
    const concept = { word, term, forms, weight: rarity * (inSetting ? SETTING : 1) * (names.has(word) ? NAME : 1) };
    concepts.push(concept);
    if (!inSetting && (index > start || !TELLING_ACTIONS.has(verb))) head = concept;
  }
  const isMany = isPlural(head?.word ?? '') || words.includes('all');
  const action = plainAction ?? TELLING_ACTIONS.get(verb) ?? (isQuestion ? 'get' : undefined);
  return {
    concepts,
    head,
    verb,
    action: action === 'get' && isMany ? 'list' : action,
    isPlain: plainAction !== undefined,
    isMany,
    unknown,
  };
}
