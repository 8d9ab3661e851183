import { type AnalyzedOperation, toBigrams } from './analyze-operation.js';
import type { RankingFeatures } from './features.js';
import type { Lexicon } from './lexicon.js';
import type { ParsedQuery } from './parse-query.js';
import { EXACT_WEIGHT, type Expansions } from './query-expansion.js';
import { GENERIC_VERB_ACTIONS, isReadAction } from './verbs.js';

/** An expansion whose phrase is split into terms. An operation must have all of them to match it. */
interface SplitExpansion {
  terms: string[];
  weight: number;
}

interface PreparedTerm {
  /** The highest weight comes first. */
  expansions: SplitExpansion[];
  /** Its weight divided by the total weight of the query. */
  share: number;
}

/**
 * Computes the features of operations for one query. A query is compared with hundreds of operations, so the
 * constructor does the work that they share, and the methods use simple loops.
 */
export class FeatureExtractor {
  /** Every term of every expansion, with its highest weight. */
  readonly searchTerms = new Map<string, number>();
  /** The search terms, the query's verb, and the generic verbs that mean the same. */
  private readonly termsAndVerbs = new Map<string, number>();
  private readonly preparedTerms: PreparedTerm[];
  private readonly totalWeight: number;
  private readonly bigrams: string[];

  constructor(
    private readonly query: ParsedQuery,
    private readonly lexicon: Lexicon,
  ) {
    this.totalWeight = query.terms.reduce((sum, { weight }) => sum + weight, 0);
    this.bigrams = toBigrams(query.terms.map(({ term }) => term));
    this.preparedTerms = query.terms.map(({ expansions, weight }) => ({
      expansions: splitExpansions(expansions),
      share: weight / this.totalWeight,
    }));

    for (const { terms, weight } of this.preparedTerms.flatMap(({ expansions }) => expansions)) {
      for (const term of terms) this.searchTerms.set(term, Math.max(weight, this.searchTerms.get(term) ?? 0));
    }

    this.termsAndVerbs.set(query.verb, EXACT_WEIGHT);
    for (const [verb, action] of GENERIC_VERB_ACTIONS) {
      if (action === query.action) this.termsAndVerbs.set(verb, EXACT_WEIGHT);
    }
    for (const [term, weight] of this.searchTerms) this.termsAndVerbs.set(term, weight);
  }

  /** See `RankingFeatures` for the meaning of each feature. */
  extract(operation: AnalyzedOperation): RankingFeatures {
    const { action, verb, hasGenericVerb, wantsMany, head, termsWithId, isAboutCurrentUser } = this.query;
    const { entry, segments } = operation;
    const queryCoverage = this.measureQueryCoverage(operation);
    const pathCoverage = this.measureTermCoverage(operation.pathTerms);

    const isRead = operation.action ? isReadAction(operation.action) : entry.method === 'GET';
    const hasConflict = action !== undefined && isReadAction(action) !== isRead;
    const hasGenericConflict = hasConflict && hasGenericVerb;
    const pathHasOppositeMethod = isRead ? operation.pathHasOtherMethod : operation.pathHasGet;
    const hasSameVerb = startsWithVerb(operation, verb);

    return {
      queryInName: queryCoverage.inName,
      queryInPath: queryCoverage.inPath,
      queryInText: queryCoverage.inText,
      queryInTextOrInputs: queryCoverage.inTextOrInputs,
      queryInKeywords: queryCoverage.inKeywords,
      queryInNameOrSiblings: queryCoverage.inNameOrSiblings,
      logMatchedWeight: Math.log1p(this.totalWeight * queryCoverage.inText),
      bigramsInName: this.measureBigramCoverage(operation),

      summaryInQuery: this.measureTermCoverage(operation.summaryTerms).share,
      objectInQuery: this.measureTermCoverage(operation.objectTerms).share,
      pathInQuery: pathCoverage.share,
      logUnmatchedPathWeight: Math.log1p(pathCoverage.unmatchedWeight),
      logUnmatchedSegments: Math.log1p(this.countUnmatchedSegments(segments)),
      headMatch: head?.expansions.get(operation.headTerm) ?? 0,

      genericActionMatch: toBinary(hasGenericVerb && operation.action === action),
      methodActionMatch: toBinary(action !== undefined && operation.methodAction === action),
      genericVerbConflict: toBinary(hasGenericConflict),
      inferredActionConflict: toBinary(hasConflict && !hasGenericVerb),
      sameGenericVerb: toBinary(hasSameVerb && hasGenericVerb),
      sameOtherVerb: toBinary(hasSameVerb && !hasGenericVerb),
      missingDelete: toBinary(hasGenericVerb && action === 'delete' && operation.action !== 'delete'),
      readForGenericWrite: toBinary(hasGenericConflict && isRead),
      verbInDetails: toBinary(!hasGenericVerb && !isRead && hasVerbInDetails(operation, verb)),
      siblingHasBetterMethod: toBinary(hasGenericConflict && pathHasOppositeMethod),
      unwantedDelete: toBinary(operation.action === 'delete' && action !== 'delete'),
      readForUnknownVerb: toBinary(action === undefined && isRead),
      createForOtherVerb: toBinary(!hasGenericVerb && action !== 'create' && operation.action === 'create'),
      globalSearch: toBinary(action === 'search' && operation.isGlobalSearch),

      listForOne: toBinary(!wantsMany && operation.action === 'list'),
      oneForMany: toBinary(wantsMany && isRead && entry.path.endsWith('}')),
      takesGivenId: toBinary(termsWithId.some((term) => operation.termsWithId.has(term))),
      logInputTerms: Math.log1p(operation.inputTerms.size),
      currentUserMatch: toBinary(isAboutCurrentUser && operation.isAboutCurrentUser),

      logExtraDepth: Math.log1p(operation.extraDepth),
      logSegments: Math.log1p(segments.length),
      logVariables: Math.log1p(operation.variableCount),
      deprecated: toBinary(entry.deprecated),
      workflow: toBinary(entry.isWorkflow === true),
    };
  }

  /** Measures the share of the query that each part of the operation contains. */
  private measureQueryCoverage(operation: AnalyzedOperation) {
    const coverage = { inName: 0, inPath: 0, inText: 0, inTextOrInputs: 0, inKeywords: 0, inNameOrSiblings: 0 };

    for (const { expansions, share } of this.preparedTerms) {
      const nameMatch = getMatchWeight(expansions, operation.nameTerms);
      const textMatch = improveMatchWeight(nameMatch, expansions, operation.descriptionTerms);

      coverage.inName += share * nameMatch;
      coverage.inNameOrSiblings += share * improveMatchWeight(nameMatch, expansions, operation.siblingTerms);
      coverage.inText += share * textMatch;
      coverage.inTextOrInputs += share * improveMatchWeight(textMatch, expansions, operation.inputTerms);

      // The path and the keywords are parts of the name, so they cannot match if the name does not.
      if (nameMatch > 0) {
        coverage.inPath += share * getMatchWeight(expansions, operation.pathTerms);
        coverage.inKeywords += share * getMatchWeight(expansions, operation.keywordTerms);
      }
    }
    return coverage;
  }

  /** Measures the share of an operation's terms that the query contains, and the weight of the rest. */
  private measureTermCoverage(terms: ReadonlySet<string>): { share: number; unmatchedWeight: number } {
    let totalWeight = 0;
    let unmatchedWeight = 0;

    for (const term of terms) {
      const idf = this.lexicon.getIdf(term);
      const matchWeight = this.termsAndVerbs.get(term) ?? 0;
      totalWeight += idf;
      unmatchedWeight += idf * (1 - matchWeight);
    }
    return { share: totalWeight === 0 ? 0 : 1 - unmatchedWeight / totalWeight, unmatchedWeight };
  }

  private measureBigramCoverage({ nameBigrams }: AnalyzedOperation): number {
    if (this.bigrams.length === 0) return 0;
    return this.bigrams.filter((bigram) => nameBigrams.has(bigram)).length / this.bigrams.length;
  }

  private countUnmatchedSegments(segments: string[][]): number {
    let count = 0;
    for (const terms of segments) {
      if (!terms.some((term) => this.termsAndVerbs.has(term))) count++;
    }
    return count;
  }
}

function splitExpansions(expansions: Expansions): SplitExpansion[] {
  return [...expansions]
    .map(([phrase, weight]) => ({ terms: phrase.split(' '), weight }))
    .sort((a, b) => b.weight - a.weight);
}

/** Returns the weight of the best expansion that the operation's terms contain, or 0 if they contain none. */
function getMatchWeight(expansions: SplitExpansion[], operationTerms: ReadonlySet<string>): number {
  for (const { terms, weight } of expansions) {
    if (containsAll(operationTerms, terms)) return weight;
  }
  return 0;
}

/** Looks for a better match in more of the operation's terms, unless the match is already exact. */
function improveMatchWeight(weight: number, expansions: SplitExpansion[], moreTerms: ReadonlySet<string>): number {
  if (weight === EXACT_WEIGHT) return weight;
  return Math.max(weight, getMatchWeight(expansions, moreTerms));
}

function containsAll(set: ReadonlySet<string>, terms: string[]): boolean {
  for (const term of terms) {
    if (!set.has(term)) return false;
  }
  return true;
}

function startsWithVerb(operation: AnalyzedOperation, verb: string): boolean {
  if (verb === '') return false;
  return operation.verb === verb || operation.segments.at(-1)?.[0] === verb;
}

function hasVerbInDetails(operation: AnalyzedOperation, verb: string): boolean {
  if (verb === '') return false;
  return operation.descriptionTerms.has(verb) || operation.inputTerms.has(verb);
}

function toBinary(condition: boolean): number {
  return condition ? 1 : 0;
}
