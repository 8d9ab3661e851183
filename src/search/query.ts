import { addToGroup } from '../base/collections.js';
import { inApiWords } from './everyday.js';
import type { Lexicon } from './lexicon.js';
import { withoutValues } from './values.js';
import { PLAIN_ACTIONS, TELLING_ACTIONS } from './verbs.js';
import { type Action, EQUIVALENTS, PREPOSITIONS, SYNONYMS } from './vocabulary.js';
import { isPlural, splitWords, termOf } from './words.js';

const MOST_WORDS = 40;
const NOUN_STARTS = /^(?:my|our|all|the|current|recent|latest)$/;
const OWN = /^(?:my|me|mine|myself|i)$/;
/** A term that no more operations have is not part of the API's own language. */
const RARE = 2;
const SYNONYM = 0.6;
const EQUIVALENT = 0.85;
const CORRECTION = 0.8;
/** A word after a preposition tells the setting, not the thing. */
const SETTING = 0.7;
/** A capital inside a sentence more often starts a name than a term. */
const NAME = 0.5;
/** For a word that only a value suggests. */
const IMPLIED = 0.7;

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
  /** Whether it is about the caller's own things. */
  isOwn: boolean;
  /** The terms of the things that it gives a value for. */
  identified: string[];
  /** Words that the API does not have. */
  unknown: string[];
}

const related = new Map<string, [term: string, worth: number][]>();
for (const [lines, worth] of [
  [SYNONYMS, SYNONYM],
  [EQUIVALENTS, EQUIVALENT],
] as const) {
  for (const terms of lines.map((words) => words.map(termOf)))
    for (const term of terms) for (const other of terms) if (other !== term) addToGroup(related, term, [other, worth]);
}

function formsOfTerm(term: string): Map<string, number> {
  return new Map(related.get(term));
}

/** The ways to find a word: as it is, by a synonym, as two words, or spelt right. */
function formsOf(word: string, lexicon: Lexicon, isCapitals: boolean): Map<string, number> {
  const term = termOf(word);
  const forms = formsOfTerm(term);
  forms.set(term, 1);
  for (let cut = 3; cut <= word.length - 2 && word.length < 30; cut++) {
    const halves = [word.slice(0, cut), word.slice(cut)].map(termOf);
    if (halves.every((half) => lexicon.count(half) > 0)) forms.set(halves.join(' '), 1);
  }
  if (lexicon.count(term) === 0)
    for (const [form, worth] of related.get(term) ?? []) forms.set(form, Math.max(worth, CORRECTION));
  for (const form of forms.keys()) if (!form.includes(' ') && lexicon.count(form) === 0) forms.delete(form);
  // A description may mention an acronym that every name spells out.
  const isShort = isCapitals && lexicon.count(term) <= 3 * RARE && !related.has(term);
  const guess =
    (isShort && lexicon.expanded('acronym', word)) || (forms.size === 0 && word.length > 3 && lexicon.corrected(word));
  return guess ? forms.set(guess, CORRECTION) : forms;
}

/** Each run of two or three words that has this one, written as one word. */
function runsAround(words: string[], index: number): string[] {
  return [2, 3].flatMap((length) =>
    Array.from({ length }, (_, before) => index - before)
      .filter((start) => start >= 0 && start + length <= words.length)
      .map((start) => words.slice(start, start + length).join('')),
  );
}

/** Without a known verb first: "audit logs" and "members of a team" name things, and "refund the charges" does not. */
function namesThings([first = '', second = 'of']: string[], isMany: boolean): boolean {
  return (
    PREPOSITIONS.has(second) ||
    /^(?:info|information|details)$/.test(second) ||
    /(?:[^e]ed|ing)$/.test(first) ||
    (isMany && termOf(second) !== '' && !OWN.test(second))
  );
}

export function parseQuery(text: string, lexicon: Lexicon): Query {
  const { text: bare, kinds, prefixes, identified } = withoutValues(text);
  const cleaned = inApiWords(bare, (word) => lexicon.count(termOf(word)) > RARE);
  const words = splitWords(cleaned).slice(0, MOST_WORDS);
  const names = new Set((cleaned.match(/(?<=\S\s+)\p{Lu}\p{Ll}+\b/gu) ?? []).flatMap(splitWords));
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
    const forms = formsOf(word, lexicon, word.length <= 2 || cleaned.includes(word.replace(/s$/, '').toUpperCase()));
    // "user group" finds usergroups.
    for (const joined of runsAround(words, index).map(termOf)) {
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
  const implied = [...kinds.map(termOf), ...prefixes.map((prefix) => lexicon.expanded('prefix', prefix) ?? '')];
  for (const term of implied.filter(
    (form) => lexicon.count(form.split(' ')[0] ?? '') > 0 && !concepts.some(({ forms }) => forms.get(form) === 1),
  )) {
    concepts.push({ word: term, term, forms: formsOfTerm(term).set(term, 1), weight: lexicon.rarity(term) * IMPLIED });
  }
  const isMany = (isPlural(head?.word ?? '') && head?.word !== 'details') || words.includes('all');
  const isNounPhrase =
    !isQuestion &&
    (verb === '' ||
      NOUN_STARTS.test(words[0] ?? '') ||
      (!plainAction && !TELLING_ACTIONS.has(verb) && namesThings(words, isMany)));
  const action = isQuestion || isNounPhrase ? 'get' : (plainAction ?? TELLING_ACTIONS.get(verb));
  return {
    concepts,
    head,
    verb,
    action: action === 'get' && isMany ? 'list' : action,
    isPlain: plainAction !== undefined,
    isMany,
    isOwn: words.some((word) => OWN.test(word)) || /\b(?:current|signed-in|logged-in) user/i.test(cleaned),
    identified: [...identified.map(termOf), ...implied.flatMap((form) => form.split(' '))],
    unknown,
  };
}
