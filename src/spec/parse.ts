import { isAscii, isUtf8 } from 'node:buffer';
import type { Node } from 'jsonc-parser';
import { ScoutError } from '../base/errors.js';
import { tryParseJson } from '../base/exact-json.js';
import { exceedsDepth } from '../base/json.js';
import { formatNumber, toUnicodeEscape } from '../base/text.js';
import { WrittenScalars } from './written-scalars.js';

export const MAX_DEPTH = 200;
const SCANNED_BYTES = 4096;
const ANCHOR = /(?:^|[\s[{,])&\S/;
/** YAML allows none of them, but text pasted into a description brings them along. */
const STRAY_CONTROLS = /[^\P{Cc}\0\t\n\r\u0085]/gu;
const MOST_UNCHECKED_ALIASES = 20;
const MOST_EXPANDED_NODES = 20_000_000;

export function looksLikeJson(text: string): boolean {
  return /^\s*(?:\{\s*(?:["}/]|$)|\[|\/[/*])/.test(text);
}

/** As `parseDocument`, with every number as the text that was typed: a key or a version is no amount. */
export function parseSettings(text: string, name: string): Promise<unknown> {
  return looksLikeJson(text) ? parseLooseJson(text, name, true) : parseYaml(text, name, true);
}

/** JSON (comments and trailing commas allowed) or YAML, told apart by content and not by file name. */
export async function parseDocument(text: string, name: string): Promise<unknown> {
  if (!looksLikeJson(text)) return parseYaml(text.replace(STRAY_CONTROLS, ' '), name);
  try {
    return JSON.parse(text);
  } catch {
    return parseLooseJson(text, name);
  }
}

/**
 * The quick way for well-formed JSON, and undefined for anything else. One accent makes V8 keep a whole text at two
 * bytes a character, which is slower to decode and to parse, so other characters become escapes.
 */
export function parsePlainJson(bytes: Buffer): unknown {
  if (bytes[0] !== '{'.charCodeAt(0) || !isUtf8(bytes)) return undefined;
  const pieces: string[] = [];
  let done = 0;
  for (let start = 0; start < bytes.length; start += SCANNED_BYTES) {
    if (isAscii(bytes.subarray(Math.max(start, done), start + SCANNED_BYTES))) continue;
    let end = Math.min(start + SCANNED_BYTES, bytes.length);
    // To the end of a character.
    while (((bytes[end] ?? 0) & 0xc0) === 0x80) end++;
    const from = Math.max(start, done);
    const escaped = bytes.toString('utf8', from, end).replace(/[\u0080-\uffff]/g, toUnicodeEscape);
    pieces.push(bytes.toString('latin1', done, from), Buffer.from(escaped).toString('latin1'));
    done = end;
  }
  return tryParseJson([...pieces, bytes.toString('latin1', done)].join(''), JSON.parse);
}

async function parseLooseJson(text: string, name: string, isSettings = false): Promise<unknown> {
  const jsonc = await import('jsonc-parser');
  const options = { allowTrailingComma: true };
  const tooDeep = (_offset: number, _length: number, _line: number, _column: number, path: () => unknown[]) => {
    if (path().length > MAX_DEPTH) throw nestedTooDeepError(name);
  };
  const onError = (code: number, offset: number, length: number, line: number, column: number) => {
    const place = `${name}:${line + 1}:${column + 1}`;
    if (text.slice(offset + length).trim() === '' && jsonc.printParseErrorCode(code) !== 'EndOfFileExpected') {
      throw invalidSpecError(
        `${place}: the JSON stops before its end.`,
        'The file looks half-downloaded. Get it again.',
      );
    }
    const reason = jsonc.printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
    throw invalidSpecError(`${place}: not valid JSON: ${reason.toLowerCase()}.`, 'Mend that line and try again.');
  };
  jsonc.visit(text, { onError, onArrayBegin: tooDeep, onObjectBegin: tooDeep }, options);
  const tree = jsonc.parseTree(text, [], options);
  const keepText = (node: Node) => {
    if (node.type === 'number') Object.assign(node, { value: text.slice(node.offset, node.offset + node.length) });
    node.children?.forEach(keepText);
  };
  if (tree && isSettings) keepText(tree);
  // The round trip gives the objects their usual prototype.
  return tree && JSON.parse(JSON.stringify(jsonc.getNodeValue(tree)));
}

async function parseYaml(text: string, name: string, isSettings = false): Promise<unknown> {
  const yaml = await import('js-yaml');
  const written = new WrittenScalars(yaml);
  // The core schema leaves dates as the text they are, but lacks merges. The legacy map takes any value as a key.
  const schema = yaml.FAILSAFE_SCHEMA.withTags(written.tag, yaml.CORE_SCHEMA.tags, yaml.mergeTag, yaml.legacyMapTag);
  // With `json`, the last of two equal keys wins.
  const options = { schema, json: !isSettings, maxDepth: MAX_DEPTH };
  let documents: unknown[];
  try {
    documents = yaml.loadAll(text, options);
  } catch (error) {
    if (!(error instanceof yaml.YAMLException)) throw nestedTooDeepError(name);
    const place = error.mark ? `${name}:${error.mark.line + 1}:${error.mark.column + 1}` : name;
    throw invalidSpecError(`${place}: not valid YAML: ${error.reason}.`, 'Mend that line and try again.');
  }
  // A stray --- at either end makes an empty one.
  const [document, ...others] = documents.filter((found) => found !== null);
  if (others.length > 0)
    throw invalidSpecError(
      `${name}: not valid YAML for this use: "---" parts it into ${others.length + 1} documents.`,
      'Keep one in each file.',
    );
  if (ANCHOR.test(text)) checkAliases(document, name);
  return written.settle(document, isSettings);
}

/** For another parser that has no limit on aliases. What is only misspelt is left for that parser to report. */
export async function checkYamlLimits(text: string, name: string): Promise<void> {
  if (!ANCHOR.test(text)) return;
  await parseYaml(text, name).catch((error) => {
    // A parser that reads on past an error would expand the aliases that this one never reached.
    if (!/not valid YAML/.test(error.message) || (text.match(/\*[\w-]+/g)?.length ?? 0) > MOST_UNCHECKED_ALIASES)
      throw error;
  });
}

/** Aliases can make a small file stand for an endless or enormous document. */
function checkAliases(document: unknown, name: string): void {
  const sizes = new Map<object, number>();
  const expandedSize = (node: unknown): number => {
    if (typeof node !== 'object' || node === null) return 1;
    const known = sizes.get(node);
    if (known !== undefined) return known;
    sizes.set(node, Number.POSITIVE_INFINITY);
    const size = Object.values(node).reduce<number>((sum, member) => sum + expandedSize(member), 1);
    sizes.set(node, size);
    return size;
  };
  if (expandedSize(document) > MOST_EXPANDED_NODES) {
    throw invalidSpecError(
      `${name}: its YAML aliases expand to more than ${formatNumber(MOST_EXPANDED_NODES)} values.`,
      'Use $ref in place of aliases that nest or contain themselves.',
    );
  }
  if (exceedsDepth(document, MAX_DEPTH)) throw nestedTooDeepError(name);
}

export function nestedTooDeepError(name: string): ScoutError {
  return invalidSpecError(`${name} is nested more than ${MAX_DEPTH} levels deep.`, 'Move the inner parts behind $ref.');
}

export function invalidSpecError(message: string, hint: string): ScoutError {
  return new ScoutError('invalid_spec', message, hint);
}
