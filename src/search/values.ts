// What a call will carry is not what it is: quoted text, addresses, ids, dates and amounts leave the query.
// Some leave a word behind for their kind.

const FILLER =
  /\b(?:can|could|would) you\b|\bi(?: want| need| would like|'d like) to\b|\bhow (?:do|can) i\b|\bhow to\b|(?<=\b(?:show|give|tell|get|remind)) me\b(?=\s+\S)/gi;
const QUOTED = /(?<!\w)(?:"[^"]*"|“[^”]*”|'[^']*')(?!\w)/g;
const VALUE = /[@#]|^[\w.-]+\/[\w./-]*[?,]?$|\w\.[a-z]{2,4}\W?$|^\W?\d|\d.*\d|_.*\d|-\d/;

const KINDS: [pattern: RegExp, word: string][] = [
  [/^https?:/, 'url'],
  [/\w@\w|^@\w/, 'user'],
  [/^#[a-z]/i, 'channel'],
  [/^\+\d{7}/, 'phone'],
  [/\w\.(?:md|txt|pdf|docx?|xlsx?|pptx?|csv|png|jpe?g|zip|json|ya?ml)\W?$/i, 'file'],
  [/^[\w.-]+\/[\w-]+\W?$/, 'repository'],
];

export interface Stripped {
  text: string;
  /** Words for the kinds of the values. */
  kinds: string[];
  /** The prefixes of ids such as `cus_123`, which many APIs take from the resource's name. */
  prefixes: string[];
  /** The words that a value follows, as in "issue 42". */
  identified: string[];
}

export function withoutValues(query: string): Stripped {
  const tokens = query.replace(FILLER, ' ').replace(QUOTED, ' 0 ').replace(/'s\b/g, '').trim().split(/\s+/);
  const values = tokens.filter((token) => VALUE.test(token));
  const text = tokens.filter((token) => !VALUE.test(token)).join(' ');
  return {
    text: /\p{L}{2}/u.test(text) ? text : query,
    kinds: values.flatMap((value) => KINDS.find(([pattern]) => pattern.test(value))?.[1] ?? []),
    prefixes: values.flatMap((value) => /^([a-z]{2,6})_\w*\d/.exec(value)?.[1] ?? []),
    identified: tokens.filter((_, index) => VALUE.test(tokens[index + 1] ?? '')).map((token) => token.toLowerCase()),
  };
}
