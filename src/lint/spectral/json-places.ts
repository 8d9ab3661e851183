import { visit } from 'jsonc-parser';
import type { JsonPath, Position, Range } from '../contract.js';

interface Wanted {
  range?: Range;
  inside: Map<string, Wanted>;
}

interface Open {
  wanted: Wanted | undefined;
  /** Undefined for an array. */
  keys: Set<string> | undefined;
  key: string | number;
  /** Just past the colon of the present member. */
  afterKey?: Position;
  isEmpty: boolean;
}

const origin = (): Position => ({ line: 0, character: 0 });

/**
 * Finds places in JSON text as Spectral's parser would, but in one pass at the end and without a syntax tree.
 * A container starts after its key, and ends where its last value does.
 */
export class JsonPlaces {
  private readonly root: Wanted = { inside: new Map() };

  constructor(private readonly text: string) {}

  /** A range that `settle` fills in. */
  rangeOf(path: JsonPath): Range {
    let wanted = this.root;
    for (const key of path.map(String)) {
      const next = wanted.inside.get(key) ?? { inside: new Map() };
      wanted.inside.set(key, next);
      wanted = next;
    }
    wanted.range ??= { start: origin(), end: origin() };
    return wanted.range;
  }

  /** Fills in the ranges, and gives the duplicate keys, which JSON.parse hides. */
  settle(): { path: JsonPath; range: Range }[] {
    const duplicates: { path: JsonPath; range: Range }[] = [];
    const stack: Open[] = [];
    let end = origin();
    const enter = (line: number, character: number, isContainer: boolean) => {
      const parent = stack.at(-1);
      if (parent) {
        if (!parent.keys) parent.key = Number(parent.key) + 1;
        parent.isEmpty = false;
      }
      const wanted = parent ? parent.wanted?.inside.get(String(parent.key)) : this.root;
      if (wanted?.range) wanted.range.start = (isContainer && parent?.afterKey) || { line, character };
      return wanted;
    };
    const close = (_offset: number, _length: number, line: number, character: number) => {
      const { wanted, isEmpty } = stack.pop() ?? {};
      if (isEmpty) end = { line, character: character + 1 };
      if (wanted?.range) wanted.range.end = end;
    };
    const open = (isObject: boolean) => (_offset: number, _length: number, line: number, character: number) => {
      stack.push({
        wanted: enter(line, character, true),
        keys: isObject ? new Set() : undefined,
        key: -1,
        isEmpty: true,
      });
    };
    visit(
      this.text,
      {
        onObjectBegin: open(true),
        onArrayBegin: open(false),
        onObjectEnd: close,
        onArrayEnd: close,
        onObjectProperty(key, _offset, length, line, character) {
          const parent = stack.at(-1);
          if (!parent) return;
          parent.key = key;
          parent.afterKey = { line, character: character + length + 1 };
          if (parent.keys?.has(key))
            duplicates.push({
              path: stack.map((level) => level.key),
              range: { start: { line, character }, end: { line, character: character + length } },
            });
          parent.keys?.add(key);
        },
        onLiteralValue(_value, _offset, length, line, character) {
          const wanted = enter(line, character, false);
          end = { line, character: character + length };
          if (wanted?.range) wanted.range.end = end;
        },
      },
      { allowTrailingComma: true },
    );
    return duplicates;
  }
}
