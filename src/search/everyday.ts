// Everyday English, put into the words that APIs in general use. Nothing here may serve one API or one query alone.

/** A verb, the particle that may follow it at a distance, and what the two mean. */
const PHRASAL_VERBS: [verbs: string, particle: string, meaning: string][] = [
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

const WORDS: [everyday: string, meaning: string][] = [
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

const RULES = [
  ...PHRASAL_VERBS.map(
    ([verbs, particle, meaning]) =>
      [new RegExp(`^(?:${verbs})((?: \\S+){0,4}?) (?:${particle})\\b(?!-)`, 'i'), `${meaning}$1`] as const,
  ),
  ...WORDS.map(([everyday, meaning]) => [new RegExp(`\\b(?:${everyday})\\b`, 'gi'), meaning] as const),
];

/** `isUsed` tells whether the API has a word itself, in which case it stays. */
export function inApiWords(text: string, isUsed: (word: string) => boolean): string {
  return RULES.reduce(
    (changed, [pattern, meaning]) =>
      changed.replace(pattern, (found, between) =>
        /^\w+$/.test(found) && isUsed(found.toLowerCase()) ? found : meaning.replace('$1', () => between),
      ),
    text,
  );
}
