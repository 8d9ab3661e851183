import type { Lexicon } from './lexicon.js';
import type { Profile } from './profile.js';
import type { Concept, Query } from './query.js';
import { isRead, PLAIN_ACTIONS } from './verbs.js';

/** What speaks for or against an operation as the answer to a query. Most run from 0 to 1. */
export type Signals = ReturnType<Comparison['signalsOf']>;

interface Form {
  /** All are needed. */
  terms: string[];
  worth: number;
}

/** The worth of the best form that a set has. Hundreds of operations are compared for each query, so this stays plain. */
function strength(forms: Form[], set: ReadonlySet<string>): number {
  for (const { terms, worth } of forms) {
    let missing = terms.length;
    for (const term of terms) if (set.has(term)) missing--;
    if (missing === 0) return worth;
  }
  return 0;
}

function formsOf({ forms }: Concept): Form[] {
  return [...forms].map(([form, worth]) => ({ terms: form.split(' '), worth })).sort((a, b) => b.worth - a.worth);
}

/** One query, made ready to be compared with many operations. */
export class Comparison {
  /** The terms to look for, and how well each stands for the query. */
  readonly asked = new Map<string, number>();
  /** With the verbs that say the same as the query's. */
  private readonly said: Map<string, number>;
  private readonly concepts: { forms: Form[]; weight: number }[];
  private readonly total: number;
  private readonly pairs: string[];

  constructor(
    private readonly query: Query,
    private readonly lexicon: Lexicon,
  ) {
    const { concepts, verb, action } = query;
    this.concepts = concepts.map((concept) => ({ forms: formsOf(concept), weight: concept.weight }));
    for (const { terms, worth } of this.concepts.flatMap(({ forms }) => forms)) {
      for (const term of terms) this.asked.set(term, Math.max(worth, this.asked.get(term) ?? 0));
    }
    const verbs = [verb, ...[...PLAIN_ACTIONS].flatMap(([term, its]) => (its === action ? [term] : []))];
    this.said = new Map([...verbs.map((term) => [term, 1] as const), ...this.asked]);
    this.total = concepts.reduce((sum, { weight }) => sum + weight, 0) || 1;
    this.pairs = concepts.slice(1).map(({ term }, index) => `${concepts[index]?.term} ${term}`);
  }

  /** How much of the query is found, and where. */
  private found({ named, path, described, fields, keywords, beside }: Profile) {
    const found = { inName: 0, inPath: 0, inText: 0, anywhere: 0, inKeywords: 0, onRoute: 0 };
    for (const { forms, weight } of this.concepts) {
      const share = weight / this.total;
      const inName = strength(forms, named);
      const inText = inName === 1 ? 1 : Math.max(inName, strength(forms, described));
      found.inName += share * inName;
      found.onRoute += share * (inName === 1 ? 1 : Math.max(inName, strength(forms, beside)));
      found.inText += share * inText;
      found.anywhere += share * (inText === 1 ? 1 : Math.max(inText, strength(forms, fields)));
      if (inName > 0) found.inPath += share * strength(forms, path);
      if (inName > 0) found.inKeywords += share * strength(forms, keywords);
    }
    return found;
  }

  /** How much of an operation's own name the query covers, and the weight of what it leaves. */
  private covered(terms: ReadonlySet<string>): { share: number; rest: number } {
    let [all, rest] = [0, 0];
    for (const term of terms) {
      const rarity = this.lexicon.rarity(term);
      all += rarity;
      rest += rarity * (1 - (this.said.get(term) ?? 0));
    }
    return { share: all === 0 ? 0 : 1 - rest / all, rest };
  }

  signalsOf(profile: Profile) {
    const { query, said } = this;
    const { action, verb, isPlain, isMany } = query;
    const { entry, segments } = profile;
    const { inName, inPath, inText, anywhere, inKeywords, onRoute } = this.found(profile);
    const path = this.covered(profile.path);
    const reads = profile.action ? isRead(profile.action) : entry.method === 'GET';
    const isOpposite = action !== undefined && isRead(action) !== reads;
    const hasOwnVerb = verb !== '' && (profile.verb === verb || segments.at(-1)?.[0] === verb);
    return {
      inName,
      inPath,
      inText,
      anywhere,
      inKeywords,
      onRoute,
      amount: Math.log1p(this.total * inText),
      adjacent: this.pairs.filter((pair) => profile.pairs.has(pair)).length / Math.max(this.pairs.length, 1),
      ofSummary: this.covered(profile.summary).share,
      ofSubject: this.covered(profile.subject).share,
      ofPath: path.share,
      unaskedPath: Math.log1p(path.rest),
      unaskedSegments: Math.log1p(segments.filter((terms) => !terms.some((term) => said.has(term))).length),
      headEndsSubject: query.head?.forms.get(profile.head) ?? 0,
      // The verb against what the operation does.
      plainAction: Number(isPlain && profile.action === action),
      methodAction: Number(action !== undefined && profile.methodAction === action),
      againstPlainVerb: Number(isOpposite && isPlain),
      againstOtherWords: Number(isOpposite && !isPlain),
      plainVerb: Number(hasOwnVerb && isPlain),
      ownVerb: Number(hasOwnVerb && !isPlain),
      unmetDelete: Number(isPlain && action === 'delete' && profile.action !== 'delete'),
      readForPlainWrite: Number(isOpposite && isPlain && reads),
      verbInText: Number(
        !isPlain && verb !== '' && !reads && (profile.described.has(verb) || profile.fields.has(verb)),
      ),
      wrongMethod: Number(isOpposite && isPlain && (reads ? profile.pathWrites : profile.pathReads)),
      unaskedDelete: Number(profile.action === 'delete' && action !== 'delete'),
      readForOtherVerb: Number(action === undefined && reads),
      createForOtherVerb: Number(!isPlain && action !== 'create' && profile.action === 'create'),
      searchesAnything: Number(action === 'search' && profile.searchesAnything),
      // One or many, and whose.
      listForOne: Number(!isMany && profile.action === 'list'),
      oneForMany: Number(isMany && reads && entry.path.endsWith('}')),
      takesGivenId: Number(query.identified.some((term) => profile.identified.has(term))),
      inputs: Math.log1p(profile.fields.size),
      ownAsked: Number(query.isOwn && profile.isOwn),
      // What is likelier whatever the query.
      detour: Math.log1p(profile.detour),
      segments: Math.log1p(segments.length),
      variables: Math.log1p(profile.variables),
      deprecated: Number(entry.deprecated),
      workflow: Number(entry.isWorkflow === true),
    };
  }
}
