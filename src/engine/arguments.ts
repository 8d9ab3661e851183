import { ScoutError } from '../base/errors.js';
import { stringifyExact, tryParseJson } from '../base/exact-json.js';
import { asArray, asObject, asStrings, exceedsDepth, isObject, type JsonObject } from '../base/json.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';

/** `any` is declared as an object, and takes any JSON. */
export type Kind = 'string' | 'integer' | 'boolean' | 'object' | 'any' | 'inputs';

export interface Signature {
  kinds: Record<string, Kind>;
  required: string[];
}

const INPUT = { params: 'object', body: 'any', body_text: 'string', content_type: 'string' } as const;
const CALL = {
  operation: 'string',
  ...INPUT,
  each: 'inputs',
  select: 'string',
  pages: 'integer',
  cursor: 'string',
} as const;

/** The arguments of each tool, which are those of the library too. */
export const SIGNATURES = {
  search: {
    kinds: { query: 'string', limit: 'integer', method: 'string', group: 'string', api: 'string' },
    required: ['query'],
  },
  list: { kinds: { group: 'string', cursor: 'string', api: 'string' }, required: [] },
  describe: {
    kinds: { operation: 'string', path: 'string', format: 'string', cursor: 'string' },
    required: ['operation'],
  },
  invoke: { kinds: { ...CALL, dry_run: 'boolean' }, required: ['operation'] },
  confirm: { kinds: { token: 'string', ...CALL }, required: ['token', 'operation'] },
  readResult: { kinds: { result: 'string', select: 'string', cursor: 'string' }, required: ['result'] },
} satisfies Record<string, Signature>;

const MOST_DEPTH = 100;
const MOST_BYTES = 16 * 1024 * 1024;
const WANTED: Record<Kind, string> = {
  string: 'a string',
  integer: 'a whole number',
  boolean: 'true or false',
  object: 'an object',
  any: 'JSON',
  inputs: 'a list such as [{"params": {...}, "body": {...}}]',
};

/** Reads arguments as models write them: an object as JSON text, "5" for 5, and "" or null for one that is not used. */
export function readArguments<Arguments>(given: unknown, signature: Signature): Arguments {
  const problems: string[] = [];
  const read = readObject(given ?? {}, signature, '', problems);
  const inputs = [read, ...asArray(read.each).map(asObject)];
  const texts = inputs.flatMap(({ body, body_text }) => asStrings([body, body_text]));
  if (
    exceedsDepth(read, MOST_DEPTH) ||
    texts.some((text) => exceedsDepth(tryParseJson(text, JSON.parse), MOST_DEPTH))
  ) {
    problems.push(`The arguments are nested more than ${MOST_DEPTH} levels deep.`);
  } else if (stringifyExact(read).length > MOST_BYTES) {
    problems.push(
      `The arguments are larger than ${MOST_BYTES / 1024 / 1024} MB. Pass a big file by its path, with --files-dir.`,
    );
  }
  if (problems.length > 0)
    throw new ScoutError('invalid_arguments', problems.slice(0, 10).join(' '), 'Correct that and call again.');
  return read as Arguments;
}

function readObject(given: unknown, { kinds, required }: Signature, place: string, problems: string[]): JsonObject {
  const read: JsonObject = {};
  const trouble = problems.length;
  if (!isObject(given)) problems.push(`${place ? place.slice(0, -1) : 'The arguments'} must be an object.`);
  for (const [name, value] of Object.entries(isObject(given) ? given : {})) {
    const kind = Object.hasOwn(kinds, name) ? kinds[name] : undefined;
    const isUnused = value === undefined || value === null || value === '' || (!kind && value === false);
    if (isUnused) continue;
    if (!kind) {
      const advice = 'params' in kinds && name !== 'dry_run' ? " The API's own inputs go inside params or body." : '';
      problems.push(
        `${place}${truncate(name, 60)} is not an argument. ${suggest(name, Object.keys(kinds), 'arguments')}${advice}`,
      );
      continue;
    }
    read[name] = readValue(value, kind, `${place}${name}`, problems);
    if (read[name] === undefined) problems.push(`${place}${name} must be ${WANTED[kind]}.`);
  }
  if (problems.length === trouble)
    problems.push(...required.filter((name) => !(name in read)).map((name) => `${name} is required.`));
  return read;
}

function readValue(value: unknown, kind: Kind, place: string, problems: string[]): unknown {
  if (kind === 'any') return value;
  if (kind === 'string') {
    if (typeof value !== 'object') return String(value);
    return place.endsWith('body_text') && !exceedsDepth(value, MOST_DEPTH) ? stringifyExact(value) : undefined;
  }
  const parsed = typeof value === 'string' ? tryParseJson(kind === 'boolean' ? value.toLowerCase() : value) : value;
  if (kind === 'integer') return Number.isInteger(parsed) ? parsed : undefined;
  if (kind === 'boolean') return typeof parsed === 'boolean' ? parsed : undefined;
  if (kind === 'object') return isObject(parsed) ? parsed : undefined;
  if (!Array.isArray(parsed)) return undefined;
  return parsed.map((item, index) =>
    readObject(
      typeof item === 'string' ? tryParseJson(item) : item,
      { kinds: INPUT, required: [] },
      `${place}[${index}].`,
      problems,
    ),
  );
}
