import type { CatalogEntry } from '../catalog/entries.js';
import type { Lexicon } from './lexicon.js';
import type { Profile } from './profile.js';
import type { Query } from './query.js';
import type { SearchIndex } from './search-index.js';
import { Comparison, type Signals } from './signals.js';
import { PLAIN_VERBS } from './vocabulary.js';
import { WEIGHTS } from './weights.js';
import { termOf } from './words.js';

const MOST_FAMILIES = 60;
/** A term that this many families have finds nothing that a rarer one would miss, and is slow to look up. */
const COMMON_TERM = 1000;

export interface Scored {
  profile: Profile;
  signals: Signals;
  score: number;
}

function scoreOf(signals: Signals): number {
  let score = 0;
  let name: keyof Signals;
  for (name in signals) if (signals[name] !== 0) score += signals[name] * WEIGHTS[name];
  return score;
}

/** The operations of one index that answer a query, in no order. */
export function scoreAll(
  query: Query,
  index: SearchIndex,
  lexicon: Lexicon,
  accepts: (entry: CatalogEntry) => boolean,
): Scored[] {
  const comparison = new Comparison(query, lexicon);
  const { asked } = comparison;
  const isCommon = (term: string) => (index.counts.get(term) ?? 0) > COMMON_TERM;
  const rarest = query.concepts
    .map(({ term }) => term)
    .sort((a, b) => lexicon.count(a) - lexicon.count(b))
    .filter((term) => lexicon.count(term) > 0)
    .slice(0, 2);
  const terms = new Map([...asked].filter(([term]) => !isCommon(term) || rarest.includes(term)));
  if (query.action === 'search') for (const verb of PLAIN_VERBS.search) terms.set(termOf(verb), 1);
  return index.retrieve(terms.size > 0 ? terms : asked, accepts, MOST_FAMILIES).map((profile) => {
    const signals = comparison.signalsOf(profile);
    return { profile, signals, score: scoreOf(signals) };
  });
}
