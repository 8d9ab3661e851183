// Works out which kind of action an operation performs.
import type { CatalogEntry } from '../catalog/entries.js';
import { type Action, GENERIC_VERB_ACTIONS, isReadAction } from './verbs.js';
import { isPlural, toTerm } from './words.js';

/** A final variable. A slash, a suffix such as Twilio's `.json`, or Microsoft Graph's `/$ref` may follow it. */
const ENDS_IN_VARIABLE = /\}(?:\.\w+|\/|\/\$ref)?$/;
/** How many words after "get" are checked for "list" or "all", as in "Get a paginated list of users". */
const LIST_WORD_DISTANCE = 3;

export interface OperationActions {
  /** What its words say, or else `methodAction`. Undefined if neither tells, as for `POST /pulls/{id}/merge`. */
  action: Action | undefined;
  /** What REST conventions say, from the method and the shape of the path alone. */
  methodAction: Action | undefined;
}

/** `lastSegmentWords` are the words of the last fixed segment of the path. */
export function inferActions(
  entry: CatalogEntry,
  lastSegmentWords: string[],
  summaryWords: string[],
): OperationActions {
  const methodAction = inferMethodAction(entry, lastSegmentWords.at(-1) ?? '');
  const pathAction = inferPathAction(lastSegmentWords[0] ?? '');
  const statedAction = pathAction ?? GENERIC_VERB_ACTIONS.get(toTerm(summaryWords[0] ?? ''));
  if (statedAction === undefined) return { action: methodAction, methodAction };

  if (statedAction === 'get' && (methodAction === 'list' || mentionsList(summaryWords))) {
    return { action: 'list', methodAction };
  }

  // APIs use POST for every kind of action, and a verb in the path is reliable. In the other cases, the summary is
  // believed only if it agrees with the method on whether the operation reads or writes.
  const agreesWithMethod = isReadAction(statedAction) === isReadAction(methodAction);
  const isReliable = entry.method === 'POST' || pathAction !== undefined || agreesWithMethod;
  return { action: isReliable ? statedAction : methodAction, methodAction };
}

function inferMethodAction({ method, path }: CatalogEntry, lastWord: string): Action | undefined {
  const isItem = ENDS_IN_VARIABLE.test(path);
  const isCollection = !isItem && isPlural(lastWord);

  switch (method) {
    case 'GET':
    case 'QUERY':
      return isCollection ? 'list' : 'get';
    case 'POST':
      if (isItem) return 'update';
      return isCollection ? 'create' : undefined;
    case 'PUT':
    case 'PATCH':
      return 'update';
    case 'DELETE':
      return 'delete';
    default:
      return undefined;
  }
}

function inferPathAction(firstWord: string): Action | undefined {
  // A plural such as "lists" or "views" names a resource, although it has the same term as a verb.
  if (isPlural(firstWord)) return undefined;
  return GENERIC_VERB_ACTIONS.get(toTerm(firstWord));
}

function mentionsList(summaryWords: string[]): boolean {
  const wordsAfterVerb = summaryWords.slice(1, 1 + LIST_WORD_DISTANCE);
  return wordsAfterVerb.includes('list') || wordsAfterVerb.includes('all');
}
