import { isObject, type JsonObject } from '../base/json.js';

// A document as separate pieces of JSON, so that using one operation parses only that operation.

/** Where a piece lies, and whether it is a table of further pieces. */
export type Span = [start: number, end: number, isTable: boolean];

function isSplit([first, ...rest]: string[]): boolean {
  return (
    first === undefined || (first === 'paths' && rest.length === 0) || (first === 'components' && rest.length <= 1)
  );
}

export function pack(root: JsonObject): { bytes: Buffer; span: Span } {
  const pieces: Buffer[] = [];
  let end = 0;
  const add = (value: unknown, path: string[]): Span => {
    const isTable = isObject(value) && isSplit(path);
    const content = isTable ? Object.entries(value).map(([key, member]) => [key, add(member, [...path, key])]) : value;
    const piece = Buffer.from(JSON.stringify(content) ?? 'null');
    pieces.push(piece);
    end += piece.length;
    return [end - piece.length, end, isTable];
  };
  const span = add(root, []);
  return { bytes: Buffer.concat(pieces), span };
}

export function unpack(bytes: Buffer, [start, end, isTable]: Span): unknown {
  const content = JSON.parse(bytes.toString('utf8', start, end));
  if (!isTable) return content;
  const table = {};
  for (const [key, span] of content as [string, Span][]) {
    const get = () => {
      const value = unpack(bytes, span);
      Object.defineProperty(table, key, { value });
      return value;
    };
    Object.defineProperty(table, key, { get, enumerable: true, configurable: true });
  }
  return table;
}
