import type { Lexicon } from './lexicon.js';
import type { Profile } from './profile.js';
import type { Concept, Query } from './query.js';
import { isRead, PLAIN_ACTIONS } from './verbs.js';

/** What speaks for or against an operation as the answer to a query. Most run from 0 to 1. */
export type Signals = ReturnType<typeof signalsOf>;

/** How well a set of terms has a concept. A form of two words needs both. */
function strength({ forms }: Concept, has: (term: string) => boolean): number {
  let best = 0;
  for (const [form, worth] of forms)
    if (worth > best && (has(form) || (form.includes(' ') && form.split(' ').every(has)))) best = worth;
  return best;
}

/** How well the query has each term. */
export function askedTerms({ concepts }: Query): Map<string, number> {
  const asked = new Map<string, number>();
  for (const { forms } of concepts) {
    for (const [form, worth] of forms)
      for (const term of form.split(' ')) asked.set(term, Math.max(worth, asked.get(term) ?? 0));
  }
  return asked;
}

export function signalsOf(query: Query, asked: Map<string, number>, profile: Profile, lexicon: Lexicon) {
  const { concepts, head, action, verb } = query;
  const { entry, segments, summary, subject, named, described, fields } = profile;
  const total = concepts.reduce((sum, { weight }) => sum + weight, 0) || 1;
  const found = (has: (term: string) => boolean) =>
    concepts.reduce((sum, concept) => sum + concept.weight * strength(concept, has), 0) / total;
  const worth = (term: string) =>
    asked.get(term) ?? Number(term === verb || (action !== undefined && PLAIN_ACTIONS.get(term) === action));
  const unasked = (terms: Iterable<string>) =>
    [...new Set(terms)].reduce((sum, term) => sum + lexicon.rarity(term) * (1 - worth(term)), 0);
  const share = (terms: string[]) =>
    terms.length === 0
      ? 0
      : 1 - unasked(terms) / [...new Set(terms)].reduce((sum, term) => sum + lexicon.rarity(term), 0);
  const last = segments.at(-1) ?? [];
  const neighbours = concepts
    .slice(1)
    .filter((concept, index) => profile.pairs.has(`${concepts[index]?.term} ${concept.term}`));
  const reads = profile.action ? isRead(profile.action) : entry.method === 'GET';
  const sameAction = action !== undefined && profile.action === action;
  const hasOwnVerb = verb !== '' && (profile.verb === verb || last[0] === verb);
  return {
    // How much of the query is found, and where.
    inName: found((term) => named.has(term)),
    inPath: found((term) => profile.path.has(term)),
    inText: found((term) => named.has(term) || described.has(term)),
    anywhere: found((term) => named.has(term) || described.has(term) || fields.has(term)),
    inKeywords: found((term) => profile.keywords.has(term)),
    amount: Math.log1p(total * found((term) => named.has(term) || described.has(term))),
    adjacent: neighbours.length / Math.max(concepts.length - 1, 1),
    // How much of the operation's own name the query covers.
    ofSummary: share(summary),
    ofSubject: share(subject),
    ofPath: share(segments.flat()),
    unaskedPath: Math.log1p(unasked(profile.path)),
    unaskedSegments: Math.log1p(segments.filter((terms) => !terms.some((term) => worth(term) > 0)).length),
    headEndsSubject: head ? strength(head, (term) => term === subject.at(-1)) : 0,
    // The verb against what the operation does.
    plainAction: Number(sameAction && query.isPlain),
    methodAction: Number(action !== undefined && profile.methodAction === action),
    wrongDirection: Number(action !== undefined && isRead(action) !== reads),
    plainVerb: Number(hasOwnVerb && query.isPlain),
    ownVerb: Number(hasOwnVerb && !query.isPlain),
    unaskedDelete: Number(profile.action === 'delete' && action !== 'delete'),
    readForOtherVerb: Number(action === undefined && reads),
    createForOtherVerb: Number(!query.isPlain && action !== 'create' && profile.action === 'create'),
    listForMany: Number(query.isMany && profile.action === 'list'),
    listForOne: Number(!query.isMany && profile.action === 'list'),
    oneForMany: Number(query.isMany && reads && entry.path.endsWith('}')),
    searchesAnything: Number(
      action === 'search' &&
        segments.length > 0 &&
        segments.flat().every((term) => PLAIN_ACTIONS.get(term) === 'search') &&
        profile.methodAction !== 'update',
    ),
    takesGivenId: Number(query.identified.some((term) => profile.identified.has(term))),
    ownAsked: Number(query.isOwn && profile.isOwn),
    // What is likelier whatever the query.
    detour: Math.log1p(profile.detour),
    technical: Number(/\/\$(?!ref)/.test(entry.path)),
    segments: Math.log1p(segments.length),
    variables: Math.log1p(profile.variables),
    deprecated: Number(entry.deprecated),
    workflow: Number(entry.isWorkflow === true),
  };
}
