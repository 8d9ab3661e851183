// Rewrites informal English into the words that APIs in general use: "spin up a server" becomes "create a server".
// Do not add a rule that helps only one API or one query. The patterns in the tables are regular expressions.

/** A phrasal verb is a verb and a particle. Its object may come between the two, as in "turn the alarm off". */
const PHRASAL_VERBS: [verbPattern: string, particlePattern: string, replacement: string][] = [
  ['take|kick|boot|cut|throw|knock', 'out of|off|out|away', 'remove'],
  ['get', 'rid of', 'delete'],
  ['tear|take|clean|clear|tidy|wipe', 'down|up|away|out', 'delete'],
  ['call', 'off', 'cancel'],
  ['bring|get|put', 'back', 'restore'],
  ['roll|go|turn', 'back', 'revert'],
  ['give|pay|send', 'back', 'refund'],
  ['set|spin|stand|draw|sign|whip', 'up', 'create'],
  ['kick|fire', 'off', 'start'],
  ['turn|switch', 'on', 'enable'],
  ['turn|switch|shut', 'off', 'disable'],
  ['turn', 'down', 'decline'],
  ['lock|shut', 'out', 'block'],
  ['let', 'in', 'approve'],
  ['put', 'on hold', 'pause'],
  ['hand', 'over', 'transfer'],
  ['wrap|finish', 'up', 'end'],
  ['dig|look', 'up', 'search'],
  ['hunt|track', 'down', 'search'],
  ['pull|bring', 'up', 'get'],
];

/** Informal words, and irregular verb forms that the stemmer does not know. */
const INFORMAL_WORDS: [pattern: string, replacement: string][] = [
  ['someone|somebody|anyone|anybody|colleague|coworker|teammate|guy', 'user'],
  ['everyone|everybody|staff|colleagues|coworkers|teammates', 'users'],
  ['whoami|who am i', 'get me'],
  ['nuke|zap|scrub|shred|ditch|scrap|axe', 'delete'],
  ['grab', 'get'],
  ['to-do|to do(?= (?:list|task|item))', 'todo'],
  ['tweak|fix|correct|amend|alter|swap', 'update'],
  ['thumbs[ -](?:up|down)', 'add reaction'],
  ['right now|at the moment', 'current'],
  ['paid', 'pay'],
  ['bought', 'buy'],
  ['sold', 'sell'],
  ['sent', 'send'],
  ['wrote|written', 'write'],
  ['spent', 'spend'],
  ['ran', 'run'],
  ['built', 'build'],
  ['hid|hidden', 'hide'],
];

const MAX_WORDS_BEFORE_PARTICLE = 4;
const SINGLE_WORD = /^\w+$/;

// The verb must start the query. A particle with a hyphen after it belongs to another word, as in "on-call".
const PHRASAL_VERB_RULES = PHRASAL_VERBS.map(([verb, particle, replacement]) => ({
  pattern: new RegExp(`^(?:${verb})((?: \\S+){0,${MAX_WORDS_BEFORE_PARTICLE}}?) (?:${particle})\\b(?!-)`, 'i'),
  replacement,
}));

const INFORMAL_WORD_RULES = INFORMAL_WORDS.map(([words, replacement]) => ({
  pattern: new RegExp(`\\b(?:${words})\\b`, 'gi'),
  replacement,
}));

/** A single word is not replaced if `isApiWord` says that the API uses that word itself. */
export function rewriteParaphrases(query: string, isApiWord: (word: string) => boolean): string {
  let text = query;

  for (const { pattern, replacement } of PHRASAL_VERB_RULES) {
    text = text.replace(pattern, (_match, wordsBetween: string) => replacement + wordsBetween);
  }

  for (const { pattern, replacement } of INFORMAL_WORD_RULES) {
    text = text.replace(pattern, (match) => {
      const shouldKeep = SINGLE_WORD.test(match) && isApiWord(match.toLowerCase());
      return shouldKeep ? match : replacement;
    });
  }
  return text;
}
