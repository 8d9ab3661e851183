import { fastFlatMap } from '../base/collections.js';
import type { CatalogEntry } from '../catalog/entries.js';
import { inferActions, type OperationActions } from './operation-action.js';
import { getFamilyKey, getFixedSegments } from './paths.js';
import { GENERIC_VERB_ACTIONS } from './verbs.js';
import { PREPOSITIONS } from './vocabulary.js';
import { splitWords, type Tokenizer, toTerm, toTerms } from './words.js';

/** Everything that scoring needs to know about an operation. None of it depends on the query. */
export interface AnalyzedOperation extends OperationActions {
  entry: CatalogEntry;
  familyKey: string;

  /** The terms of the whole path, the id, the summary and the keywords. Together they are the operation's name. */
  nameTerms: Set<string>;
  /** Pairs of terms that are adjacent in the path, the summary or the id. */
  nameBigrams: Set<string>;
  /** The terms of the description and the tags. */
  descriptionTerms: Set<string>;
  /** The terms of parameter names, body field names and enum values. */
  inputTerms: Set<string>;
  /** The terms of `x-mcp-keywords`. */
  keywordTerms: Set<string>;

  /** The term of the first word of the summary. */
  verb: string;
  /** The terms of the summary, without a generic verb at its start. */
  summaryTerms: Set<string>;
  /** What the operation acts on: "issue label" in "Add an issue label to a project". */
  objectTerms: Set<string>;
  /** The last term of the object, or '' if it has none. */
  headTerm: string;

  /** The terms of each fixed segment of the path. */
  segments: string[][];
  /** The terms of all those segments together. */
  pathTerms: Set<string>;
  /** The resources that the path takes an id for: "user" in `/users/{id}/keys`. */
  termsWithId: Set<string>;
  variableCount: number;
  /** How many more segments the path has than the shortest path in its family. */
  extraDepth: number;
  /** Whether the path only says "search", and does not say for what. */
  isGlobalSearch: boolean;
  isAboutCurrentUser: boolean;

  /** The terms in the summaries of all operations on this path. They describe the same resource. */
  siblingTerms: Set<string>;
  pathHasGet: boolean;
  pathHasOtherMethod: boolean;
}

/** What the index knows about an operation, beyond its catalog entry. */
interface AnalysisContext {
  tokenize: Tokenizer;
  /** The terms of its inputs, with spaces between them. */
  inputTerms: string;
  extraDepth: number;
  /** The operations on the same path, including this one. */
  siblings: CatalogEntry[];
}

// A summary is often the first sentence of a description, which may have other words before its verb.
/** "This endpoint deletes", or Zoom's "Use this API to update". */
const SELF_REFERENCE =
  /(?:use )?this (?:api |endpoint |method |operation |call |action |request )+(?:(?:is|can be) used to |allows you to |lets you |will |to )?/;
const CAPABILITY_PHRASE = /(?:you can|used to|allows you to|lets you) /;
/** Box's "Permanently deletes". The endings are narrow, so that verbs such as "apply" and "reply" do not match. */
const ADVERB = /\w{4,}(?:tly|lly|ely|usly) /;
const SUMMARY_PREAMBLE = new RegExp(`^(?:${SELF_REFERENCE.source}|${CAPABILITY_PHRASE.source}|${ADVERB.source})`, 'i');

/** As in the `/me` of Microsoft Graph and Spotify. */
const CURRENT_USER_SEGMENT = /\/(?:me|my|myself|self|current)(?:\/|$)/;
/** As in GitHub's "for the authenticated user" and Spotify's "Get Current User's Profile". */
const CURRENT_USER_PHRASE = /\b(?:authenticated|current) user/i;

/** The object continues past a preposition that follows one of these words, as in "Get details of a user". */
const CONTAINER_WORDS = new Set(['list', 'details', 'information']);

/** Many operations have no inputs or no keywords. They share this set to save memory. */
const NO_TERMS = new Set<string>();

export function analyzeOperation(entry: CatalogEntry, context: AnalysisContext): AnalyzedOperation {
  const { tokenize, inputTerms, extraDepth, siblings } = context;

  const rawSegments = entry.path.split('/');
  const segmentWords = getFixedSegments(entry.path).map(splitWords);
  const segments = segmentWords.map(toTerms).filter((terms) => terms.length > 0);
  const pathTerms = fastFlatMap(segments, (terms) => terms);

  const summaryWords = splitWords(entry.summary.replace(SUMMARY_PREAMBLE, ''));
  const verb = toTerm(summaryWords[0] ?? '');
  const contentWords = GENERIC_VERB_ACTIONS.has(verb) ? summaryWords.slice(1) : summaryWords;
  const summaryTerms = toTerms(contentWords);
  // In "Get a list of users", "list" is part of the action.
  if (summaryTerms[0] === 'list') summaryTerms.shift();

  // A summary that shares no term with its path was often copied from another operation, so the path is used instead.
  const summaryMatchesPath = summaryTerms.some((term) => pathTerms.includes(term));
  const objectTerms = summaryMatchesPath
    ? findObjectTerms(contentWords, summaryTerms)
    : (segments.at(-1) ?? summaryTerms);

  const idTerms = fastFlatMap(entry.id.split('.'), tokenize);
  const keywordTerms = tokenize(entry.keywords ?? '');
  const { action, methodAction } = inferActions(entry, segmentWords.at(-1) ?? [], summaryWords);

  return {
    entry,
    familyKey: getFamilyKey(entry),
    action,
    methodAction,

    nameTerms: new Set([...fastFlatMap(rawSegments, tokenize), ...idTerms, ...summaryTerms, verb, ...keywordTerms]),
    nameBigrams: new Set(fastFlatMap([pathTerms, summaryTerms, idTerms], toBigrams)),
    descriptionTerms: new Set(fastFlatMap([entry.about ?? '', ...entry.tags], tokenize)),
    inputTerms: inputTerms ? new Set(inputTerms.split(' ')) : NO_TERMS,
    keywordTerms: keywordTerms.length > 0 ? new Set(keywordTerms) : NO_TERMS,

    verb,
    summaryTerms: new Set(summaryTerms),
    objectTerms: new Set(objectTerms),
    headTerm: objectTerms.at(-1) ?? '',

    segments,
    pathTerms: new Set(pathTerms),
    termsWithId: new Set(fastFlatMap(findSegmentsBeforeVariables(rawSegments), tokenize)),
    variableCount: entry.path.split('{').length - 1,
    extraDepth,
    isGlobalSearch: methodAction !== 'update' && hasOnlySearchVerbs(pathTerms),
    isAboutCurrentUser: CURRENT_USER_SEGMENT.test(entry.path) || CURRENT_USER_PHRASE.test(entry.summary),

    siblingTerms: new Set(fastFlatMap(siblings, (sibling) => tokenize(sibling.summary))),
    pathHasGet: siblings.some((sibling) => sibling.method === 'GET'),
    pathHasOtherMethod: siblings.some((sibling) => sibling.method !== 'GET'),
  };
}

/** Returns each pair of adjacent terms, with a space between the two. */
export function toBigrams(terms: string[]): string[] {
  return terms.slice(1).map((term, index) => `${terms[index]} ${term}`);
}

/** The object of a summary is the part before the first preposition. */
function findObjectTerms(words: string[], summaryTerms: string[]): string[] {
  const end = words.findIndex((word, index) => {
    const previousWord = words[index - 1];
    return previousWord !== undefined && PREPOSITIONS.has(word) && !CONTAINER_WORDS.has(previousWord);
  });
  const objectWords = end < 0 ? words : words.slice(0, end);
  return toTerms(objectWords).filter((term) => summaryTerms.includes(term));
}

function findSegmentsBeforeVariables(segments: string[]): string[] {
  return segments.filter((_segment, index) => segments[index + 1]?.startsWith('{'));
}

function hasOnlySearchVerbs(terms: string[]): boolean {
  return terms.length > 0 && terms.every((term) => GENERIC_VERB_ACTIONS.get(term) === 'search');
}
