import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { isObject, type JsonObject } from '../base/json.js';

// A document as separate pieces of JSON in compressed blocks, so that using one operation parses only that operation.

const BLOCK_CHARACTERS = 128 * 1024;

/** A piece's block, its place in that block's text, and whether it is a table of further pieces. */
type Span = [block: number, start: number, end: number, isTable: boolean];

export interface Layout {
  root: Span;
  /** Where each block ends in the bytes. */
  ends: number[];
}

function isSplit([first, ...rest]: string[]): boolean {
  return (
    first === undefined || (first === 'paths' && rest.length === 0) || (first === 'components' && rest.length <= 1)
  );
}

export function pack(document: JsonObject): { bytes: Buffer; layout: Layout } {
  const blocks: Buffer[] = [];
  const ends: number[] = [];
  let text = '';
  const closeBlock = () => {
    const block = deflateRawSync(text, { level: 1 });
    blocks.push(block);
    ends.push((ends.at(-1) ?? 0) + block.length);
    text = '';
  };
  const add = (value: unknown, path: string[]): Span => {
    const isTable = isObject(value) && isSplit(path);
    const content = isTable ? Object.entries(value).map(([key, member]) => [key, add(member, [...path, key])]) : value;
    if (text.length >= BLOCK_CHARACTERS) closeBlock();
    const start = text.length;
    text += JSON.stringify(content) ?? 'null';
    return [blocks.length, start, text.length, isTable];
  };
  const root = add(document, []);
  closeBlock();
  return { bytes: Buffer.concat(blocks), layout: { root, ends } };
}

export function unpack(bytes: Buffer, { root, ends }: Layout): unknown {
  let open = { block: -1, text: '' };
  const pieceAt = ([block, start, end, isTable]: Span): unknown => {
    if (open.block !== block)
      open = { block, text: inflateRawSync(bytes.subarray(ends[block - 1] ?? 0, ends[block])).toString() };
    const content = JSON.parse(open.text.slice(start, end));
    return isTable ? tableOf(content) : content;
  };
  const tableOf = (members: [string, Span][]) => {
    const table = {};
    for (const [key, span] of members) {
      const get = () => {
        const value = pieceAt(span);
        Object.defineProperty(table, key, { value });
        return value;
      };
      Object.defineProperty(table, key, { get, enumerable: true, configurable: true });
    }
    return table;
  };
  return pieceAt(root);
}
