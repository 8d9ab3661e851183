// Mirrors `getLocationForJsonPath` and the duplicate key check of @stoplight/yaml, which Spectral also uses for JSON.
//
// That parser keeps a syntax tree of the whole file to find the range of a finding. This file collects the paths that
// Spectral asks for, and finds all their ranges in one pass over the text. The ranges are the same because they follow
// the same two rules: an object or array that has a key starts one character after that key, and it ends where its
// last value ends, not at its closing bracket.

import { visit } from 'jsonc-parser';
import type { JsonPath, TextPosition, TextRange } from '../types.js';

export interface DuplicateKey {
  path: JsonPath;
  range: TextRange;
}

/** A node in the tree of requested paths. It has a range only if a requested path ends at it. */
interface RequestedNode {
  range?: TextRange;
  children: Map<string, RequestedNode>;
}

/** An object or array that the scanner is inside. */
interface OpenContainer {
  /** Undefined if no requested path leads to this container. */
  requested: RequestedNode | undefined;
  /** The keys that were read so far. Undefined for an array. */
  seenKeys: Set<string> | undefined;
  /** The key or index of the member that is being read. */
  currentKey: string | number;
  /** One character after the current key, which is normally just after the colon. */
  afterCurrentKey?: TextPosition;
  isEmpty: boolean;
}

export class JsonRangeFinder {
  private readonly root: RequestedNode = { children: new Map() };

  constructor(private readonly text: string) {}

  /** Returns a range that is still empty. `fillRanges` writes the positions into this same object. */
  requestRange(path: JsonPath): TextRange {
    let node = this.root;
    for (const key of path.map(String)) {
      const child = node.children.get(key) ?? { children: new Map() };
      node.children.set(key, child);
      node = child;
    }

    node.range ??= { start: createStartOfFile(), end: createStartOfFile() };
    return node.range;
  }

  /** Fills in every requested range. The same pass finds duplicate keys, which `JSON.parse` does not report. */
  fillRanges(): { duplicateKeys: DuplicateKey[] } {
    const scanner = new RangeScanner(this.root);
    visit(
      this.text,
      {
        onObjectBegin: (_offset, _length, line, character) => scanner.openContainer(new Set(), line, character),
        onArrayBegin: (_offset, _length, line, character) => scanner.openContainer(undefined, line, character),
        onObjectEnd: (_offset, _length, line, character) => scanner.closeContainer(line, character),
        onArrayEnd: (_offset, _length, line, character) => scanner.closeContainer(line, character),
        onObjectProperty: (key, _offset, length, line, character) => scanner.readKey(key, line, character, length),
        onLiteralValue: (_value, _offset, length, line, character) => scanner.readLiteral(line, character, length),
      },
      { allowTrailingComma: true },
    );
    return { duplicateKeys: scanner.duplicateKeys };
  }
}

/** Follows the tokens of a JSON text in order, and writes their positions into the requested ranges. */
class RangeScanner {
  readonly duplicateKeys: DuplicateKey[] = [];
  private readonly stack: OpenContainer[] = [];
  private lastValueEnd = createStartOfFile();

  constructor(private readonly root: RequestedNode) {}

  openContainer(seenKeys: Set<string> | undefined, line: number, character: number): void {
    const requested = this.startValue();
    if (requested?.range) {
      requested.range.start = this.stack.at(-1)?.afterCurrentKey ?? { line, character };
    }
    this.stack.push({ requested, seenKeys, currentKey: -1, isEmpty: true });
  }

  closeContainer(line: number, character: number): void {
    const container = this.stack.pop();
    if (!container) return;

    // An empty container has no last value, so it ends after its closing bracket.
    if (container.isEmpty) this.lastValueEnd = { line, character: character + 1 };
    if (container.requested?.range) container.requested.range.end = this.lastValueEnd;
  }

  readKey(key: string, line: number, character: number, length: number): void {
    const container = this.stack.at(-1);
    if (!container?.seenKeys) return;

    container.currentKey = key;
    container.afterCurrentKey = { line, character: character + length + 1 };

    if (container.seenKeys.has(key)) {
      this.duplicateKeys.push({
        path: this.stack.map(({ currentKey }) => currentKey),
        range: { start: { line, character }, end: { line, character: character + length } },
      });
    }
    container.seenKeys.add(key);
  }

  readLiteral(line: number, character: number, length: number): void {
    const requested = this.startValue();
    this.lastValueEnd = { line, character: character + length };

    if (requested?.range) {
      requested.range.start = { line, character };
      requested.range.end = this.lastValueEnd;
    }
  }

  /** Moves on to the next value, and returns its node if a requested path leads to it. */
  private startValue(): RequestedNode | undefined {
    const parent = this.stack.at(-1);
    if (!parent) return this.root;

    const isArray = parent.seenKeys === undefined;
    if (isArray) parent.currentKey = Number(parent.currentKey) + 1;
    parent.isEmpty = false;

    return parent.requested?.children.get(String(parent.currentKey));
  }
}

function createStartOfFile(): TextPosition {
  return { line: 0, character: 0 };
}
