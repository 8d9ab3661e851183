import type { CatalogEntry } from '../catalog/entries.js';
import type { Lexicon } from './lexicon.js';
import type { ParsedQuery } from './parse-query.js';
import type { SearchScope } from './scope.js';
import { type ScoredOperation, scoreCandidates } from './score.js';
import type { SearchableCatalog } from './searchable-catalog.js';

/** What an operation loses if it is found by any alternative other than the first. */
const LATER_ALTERNATIVE_PENALTY = 1.5;
/** It also loses the index of the alternative divided by this, so that earlier alternatives win ties. */
const ALTERNATIVE_INDEX_DIVISOR = 10;
/** What the third operation of a family loses. Each later one loses a little more. */
const REPEATED_FAMILY_PENALTY = 0.7;

export interface RankedOperation extends ScoredOperation {
  catalog: SearchableCatalog;
}

/** Merges the candidates for all alternatives of a query, from all APIs, into one list with the best first. */
export function rankOperations(
  alternatives: ParsedQuery[],
  scopes: SearchScope[],
  lexicon: Lexicon,
): RankedOperation[] {
  const ranked = collectBestScores(alternatives, scopes, lexicon).sort(compareRank);
  penalizeRepeatedFamilies(ranked);
  return ranked.sort(compareRank);
}

/** An operation that several alternatives find keeps its highest score. */
function collectBestScores(alternatives: ParsedQuery[], scopes: SearchScope[], lexicon: Lexicon): RankedOperation[] {
  const bestByEntry = new Map<CatalogEntry, RankedOperation>();

  for (const [alternativeIndex, query] of alternatives.entries()) {
    for (const { catalog, filter } of scopes) {
      const candidates = catalog.getIndexes().flatMap((index) => scoreCandidates(query, index, lexicon, filter));

      for (const { operation, features, score: baseScore } of candidates) {
        const score = penalizeLaterAlternative(baseScore, alternativeIndex);
        const bestScore = bestByEntry.get(operation.entry)?.score ?? Number.NEGATIVE_INFINITY;
        if (score > bestScore) bestByEntry.set(operation.entry, { operation, features, score, catalog });
      }
    }
  }
  return [...bestByEntry.values()];
}

function penalizeLaterAlternative(score: number, alternativeIndex: number): number {
  if (alternativeIndex === 0) return score;
  return score - LATER_ALTERNATIVE_PENALTY - alternativeIndex / ALTERNATIVE_INDEX_DIVISOR;
}

/**
 * Lowers the scores of all but the two best operations of each family. A generated API such as Microsoft Graph offers
 * the same operation under dozens of parents, and those copies would otherwise fill the results.
 */
function penalizeRepeatedFamilies(ranked: RankedOperation[]): void {
  const countByFamily = new Map<string, number>();

  for (const candidate of ranked) {
    const family = candidate.catalog.qualify(candidate.operation.familyKey);
    const earlierCount = countByFamily.get(family) ?? 0;
    if (earlierCount > 1) candidate.score -= REPEATED_FAMILY_PENALTY * Math.sqrt(earlierCount - 1);
    countByFamily.set(family, earlierCount + 1);
  }
}

/** The higher score comes first, and the shorter path wins a tie. */
function compareRank(a: RankedOperation, b: RankedOperation): number {
  if (a.score !== b.score) return b.score - a.score;
  return a.operation.entry.path.length - b.operation.entry.path.length;
}
