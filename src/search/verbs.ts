import { type Action, PLAIN_VERBS, TELLING_VERBS } from './vocabulary.js';
import { termOf } from './words.js';

function byTerm(verbs: Record<Action, string[]>): Map<string, Action> {
  return new Map(
    (Object.entries(verbs) as [Action, string[]][]).flatMap(([action, words]) =>
      words.map((word) => [termOf(word), action] as const),
    ),
  );
}

export const PLAIN_ACTIONS = byTerm(PLAIN_VERBS);
export const TELLING_ACTIONS = byTerm(TELLING_VERBS);

export function isRead(action: Action | undefined): boolean {
  return action === 'get' || action === 'list' || action === 'search';
}
