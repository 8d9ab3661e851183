import { fastFlatMap } from '../base/collections.js';
import type { CatalogEntry } from '../catalog/entries.js';
import { isRead, PLAIN_ACTIONS } from './verbs.js';
import { type Action, PREPOSITIONS } from './vocabulary.js';
import { isPlural, splitWords, termOf } from './words.js';

/** An operation as the ranking sees it. */
export interface Profile {
  entry: CatalogEntry;
  likeness: string;
  /** The terms of each fixed part of its path. */
  segments: string[][];
  /** Without a plain verb at the start. */
  summary: Set<string>;
  /** The part of the summary before any preposition: what it acts on. */
  subject: Set<string>;
  /** The last term of the subject. */
  head: string;
  /** Whether its path says that it searches, and not what for. */
  searchesAnything: boolean;
  /** The first word of its summary. */
  verb: string;
  path: Set<string>;
  /** Path, summary, id and keywords. */
  named: Set<string>;
  described: Set<string>;
  fields: Set<string>;
  /** The summaries of every method on its path, which all name the same thing. */
  beside: Set<string>;
  /** Whether any method on its path reads, and whether any writes. */
  pathReads: boolean;
  pathWrites: boolean;
  keywords: Set<string>;
  /** Terms that stand next to each other in its name. */
  pairs: Set<string>;
  /** By its words, or else by its method. Undefined for a verb of its own, such as "merge". */
  action: Action | undefined;
  /** By its method and path alone. */
  methodAction: Action | undefined;
  variables: number;
  /** How many segments longer its path is than the shortest that ends alike. */
  detour: number;
  /** The terms of the things that its path takes an id for. */
  identified: Set<string>;
  /** Whether it is about the caller's own things. */
  isOwn: boolean;
}

const NONE = new Set<string>();
/** What prose puts before the verb. */
const PREAMBLE =
  /^(?:(?:use )?this (?:api |endpoint |method |operation |call |action |request )+(?:(?:is|can be) used to |allows you to |lets you |will |to )?|(?:you can|used to|allows you to|lets you) |\w{4,}(?:tly|lly|ely|usly) )/i;
const VERSION = /^(?:v\d\w*|\d+|apis?|rest|json|xml)$/i;

export function getFixedSegments(path: string): string[] {
  // A namespace before a name, as in microsoft.graph.send or networking.k8s.io, is no part of what it does.
  const isRpc = !path.slice(1).includes('/') && !path.includes('(');
  return path
    .replace(/\/\$ref$|\{[^{}]*\}|\([^()]*\)|\.(?:json|xml)$/g, '')
    .split(isRpc ? /[/.]/ : /[/:#]/)
    .map((part) => part.replace(/^(?:[a-z\d]+\.){2,}/, ''))
    .filter((part) => part && !VERSION.test(part));
}

/** Equal for the copies of one operation that a generator puts under every parent. */
export function likenessOf({ method, path }: CatalogEntry): string {
  let start = path.lastIndexOf('/');
  while (start > 0 && '{$'.includes(path[start + 1] ?? '$')) start = path.lastIndexOf('/', start - 1);
  return `${method} ${path.slice(Math.max(start, 0)).replace(/\{[^{}]*\}/g, '{}')}`;
}

export function depthOf({ path }: CatalogEntry): number {
  let depth = path.endsWith('/$ref') ? -1 : 0;
  for (let at = path.indexOf('/'); at >= 0; at = path.indexOf('/', at + 1)) depth++;
  return depth;
}

function pairsOf(terms: string[]): string[] {
  return terms.slice(1).map((term, index) => `${terms[index]} ${term}`);
}

function actionByMethod({ method, path }: CatalogEntry, lastWord: string): Action | undefined {
  const endsInId = /\}(?:\.\w+|\/|\/\$ref)?$/.test(path);
  if (method === 'GET' || method === 'QUERY') return !endsInId && isPlural(lastWord) ? 'list' : 'get';
  if (method === 'POST') return endsInId ? 'update' : isPlural(lastWord) ? 'create' : undefined;
  return method === 'DELETE' ? 'delete' : method === 'PUT' || method === 'PATCH' ? 'update' : undefined;
}

/** `termsOf` remembers the texts that it has seen. */
export function profileOf(
  entry: CatalogEntry,
  termsOf: (text: string) => string[],
  fields: string,
  detour: number,
  siblings: CatalogEntry[],
): Profile {
  const parts = getFixedSegments(entry.path).map(splitWords);
  const last = parts.at(-1) ?? [];
  const words = splitWords(entry.summary.replace(PREAMBLE, ''));
  const verb = termOf(words[0] ?? '');
  const rest = words.slice(PLAIN_ACTIONS.has(verb) ? 1 : 0);
  const end = rest.findIndex(
    (word, index) =>
      PREPOSITIONS.has(word) && index > 0 && !['list', 'details', 'information'].includes(rest[index - 1] ?? ''),
  );
  const asTerms = (some: string[]) => some.map(termOf).filter(Boolean);
  const summary = asTerms(rest).filter((term, index) => index > 0 || term !== 'list');
  const steps = entry.path.split('/');
  const [pathTerms, id, keywords] = [
    fastFlatMap(steps, termsOf),
    fastFlatMap(entry.id.split('.'), termsOf),
    termsOf(entry.keywords ?? ''),
  ];
  const segments = parts.map(asTerms).filter((terms) => terms.length > 0);
  const fixed = fastFlatMap(segments, (terms) => terms);
  // A summary that shares no word with its path is often another operation's, pasted in.
  const subject = summary.some((term) => fixed.includes(term))
    ? asTerms(end < 0 ? rest : rest.slice(0, end)).filter((term) => summary.includes(term))
    : (segments.at(-1) ?? summary);

  const methodAction = actionByMethod(entry, last.at(-1) ?? '');
  const inPath = isPlural(last[0] ?? '') ? undefined : PLAIN_ACTIONS.get(termOf(last[0] ?? ''));
  const said = inPath ?? PLAIN_ACTIONS.get(verb);
  const fitsMethod =
    said !== undefined && (entry.method === 'POST' || inPath !== undefined || isRead(said) === isRead(methodAction));
  const isList =
    said === 'get' && (methodAction === 'list' || words.slice(1, 4).some((word) => word === 'list' || word === 'all'));
  return {
    entry,
    likeness: likenessOf(entry),
    segments,
    summary: new Set(summary),
    subject: new Set(subject),
    head: subject.at(-1) ?? '',
    searchesAnything:
      segments.length > 0 &&
      methodAction !== 'update' &&
      segments.every((terms) => terms.every((term) => PLAIN_ACTIONS.get(term) === 'search')),
    verb,
    path: new Set(fixed),
    named: new Set([...pathTerms, ...id, ...summary, verb, ...keywords]),
    described: new Set(fastFlatMap([entry.about ?? '', ...entry.tags], termsOf)),
    beside: new Set(fastFlatMap(siblings, ({ summary }) => termsOf(summary))),
    pathReads: siblings.some(({ method }) => method === 'GET'),
    pathWrites: siblings.some(({ method }) => method !== 'GET'),
    fields: fields ? new Set(fields.split(' ')) : NONE,
    keywords: keywords.length > 0 ? new Set(keywords) : NONE,
    pairs: new Set(fastFlatMap([fixed, summary, id], pairsOf)),
    action: isList ? 'list' : fitsMethod ? said : methodAction,
    methodAction,
    variables: entry.path.split('{').length - 1,
    detour,
    identified: new Set(
      fastFlatMap(
        steps.filter((_, index) => steps[index + 1]?.startsWith('{')),
        termsOf,
      ),
    ),
    isOwn:
      /\/(?:me|my|myself|self|current)(?:\/|$)/.test(entry.path) ||
      /\b(?:authenticated|current) user/i.test(entry.summary),
  };
}
