import { distance } from 'fastest-levenshtein';
import { unique } from './collections.js';

const MAX_COMPARED_CHARACTERS = 300;
const MAX_LISTED_CANDIDATES = 20;

/** Two names are similar if the edits between them are at most this share of the longer name. */
const MAX_EDIT_RATIO = 0.4;

/** A name that contains the other, or is part of it, is suggested too. It ranks after the close spellings. */
const MIN_SUBSTRING_CHARACTERS = 2;
const SUBSTRING_BASE_SCORE = 0.3;
const SUBSTRING_EDIT_WEIGHT = 0.25;

/** A misspelling has one edit for every four characters, and at most two. */
const CHARACTERS_PER_TYPO = 4;
const MAX_TYPOS = 2;

const NOT_LETTER_OR_DIGIT = /[^\p{L}\p{N}]/gu;

/** A hint for a name that is not known: "Did you mean …?", or else the names to choose from. */
export function suggest(given: string, candidates: readonly string[], pluralNoun: string): string {
  if (candidates.length === 0) return `There are no ${pluralNoun}.`;

  const nearest = findNearest(given, candidates);
  if (nearest.length > 0) return `Did you mean ${nearest.join(' or ')}?`;

  return `The ${pluralNoun} are ${formatList(unique(candidates), MAX_LISTED_CANDIDATES)}.`;
}

/** The candidates that `given` may have meant, best first. */
export function findNearest(given: string, candidates: Iterable<string>, limit = 3): string[] {
  const givenName = normalizeName(given.slice(0, MAX_COMPARED_CHARACTERS));

  const matches: { candidate: string; score: number }[] = [];
  for (const candidate of new Set(candidates)) {
    const score = scoreDifference(givenName, normalizeName(candidate));
    if (score !== undefined) matches.push({ candidate, score });
  }

  matches.sort((a, b) => a.score - b.score);
  return matches.slice(0, limit).map((match) => match.candidate);
}

/** True if two names are the same, or differ only by a typing mistake. */
export function isMisspelling(given: string, name: string): boolean {
  const a = normalizeName(given);
  const b = normalizeName(name);

  const longerLength = Math.max(a.length, b.length);
  const allowedEdits = Math.min(MAX_TYPOS, Math.floor(longerLength / CHARACTERS_PER_TYPO));
  return countEdits(a, b) <= allowedEdits;
}

/** Removes case and punctuation, so that `per_page`, `perPage` and `Per-Page` are equal. */
export function normalizeName(name: string): string {
  return name.toLowerCase().replace(NOT_LETTER_OR_DIGIT, '');
}

/** Joins values with commas, and counts those that are left out: "a, b and 3 more". */
export function formatList(values: readonly string[], maxListed = 12): string {
  const listed = values.slice(0, maxListed).join(', ');
  const omittedCount = values.length - maxListed;
  return omittedCount > 0 ? `${listed} and ${omittedCount} more` : listed;
}

/** A lower score is a better match. Returns undefined if the names are too different. */
function scoreDifference(a: string, b: string): number | undefined {
  const editRatio = countEdits(a, b) / Math.max(a.length, b.length, 1);
  if (editRatio <= MAX_EDIT_RATIO) return editRatio;

  const areLongEnough = Math.min(a.length, b.length) >= MIN_SUBSTRING_CHARACTERS;
  if (areLongEnough && (a.includes(b) || b.includes(a))) {
    return SUBSTRING_BASE_SCORE + editRatio * SUBSTRING_EDIT_WEIGHT;
  }
  return undefined;
}

/** The Levenshtein distance, except that two swapped letters count as one edit, because they are one typing mistake. */
function countEdits(a: string, b: string): number {
  const edits = distance(a, b);
  const isSwap = edits === 2 && a.length === b.length && sortCharacters(a) === sortCharacters(b);
  return isSwap ? 1 : edits;
}

function sortCharacters(text: string): string {
  return [...text].sort().join('');
}
