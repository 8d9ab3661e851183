import { distance } from 'fastest-levenshtein';

const LONGEST_COMPARED = 300;

/** A name without its case and punctuation: `per_page`, `perPage` and `Per-Page` are the same. */
export function normalizeName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  // Two swapped letters are one slip of the hand.
  const swapped = edits === 2 && a.length === b.length && [...a].sort().join('') === [...b].sort().join('');
  return swapped ? 1 : edits;
}

/** The candidates that `given` may have meant, best first. */
export function findNearest(given: string, candidates: Iterable<string>, limit = 3): string[] {
  const wanted = normalizeName(given.slice(0, LONGEST_COMPARED));
  const scored: [string, number][] = [];
  for (const candidate of new Set(candidates)) {
    const name = normalizeName(candidate);
    const share = editsBetween(wanted, name) / Math.max(wanted.length, name.length, 1);
    const contained = Math.min(wanted.length, name.length) >= 2 && (name.includes(wanted) || wanted.includes(name));
    if (share <= 0.4) scored.push([candidate, share]);
    else if (contained) scored.push([candidate, 0.3 + share / 4]);
  }
  return scored
    .sort((a, b) => a[1] - b[1])
    .slice(0, limit)
    .map(([candidate]) => candidate);
}

/** Whether two names differ by no more than a slip of spelling. */
export function isMisspelling(given: string, name: string): boolean {
  const [a, b] = [normalizeName(given), normalizeName(name)];
  return editsBetween(a, b) <= Math.min(2, Math.floor(Math.max(a.length, b.length) / 4));
}

export function formatList(values: readonly string[], most = 12): string {
  const rest = values.length - most;
  return values.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** "Did you mean …?", or else what there is to choose from. */
export function suggest(given: string, candidates: readonly string[], plural: string): string {
  const near = findNearest(given, candidates);
  if (near.length > 0) return `Did you mean ${near.join(' or ')}?`;
  return candidates.length > 0
    ? `The ${plural} are ${formatList([...new Set(candidates)], 20)}.`
    : `There are no ${plural}.`;
}
