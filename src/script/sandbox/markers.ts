import { randomInt } from 'node:crypto';
import { formatPlaceholder } from '../../call/placeholders.js';
import type { ScriptJson, StandInReference } from './messages.js';

// Inside a script's strings, a stand-in is a marker. These things make sure that an altered marker is noticed:
//
// - It starts and ends with Unicode noncharacters, which real text does not use. So even a small piece is recognized.
// - It has letters of both cases and a quote. So a change of case or an escape breaks it.
// - Its letters and its digits are random. So it is recognized when only those are left, as in a slug.
// - Each marker is made for one use, and must come out of the script whole. So one that disappears is missed.
//
// A marker has random parts, so text from an API cannot be one.

const MARKER_START = '\ufdd0';
const MARKER_END = '\ufdd1';
/** The noncharacter that stands for the hexadecimal digit 0. The next 15 stand for the other digits. */
const FIRST_DIGIT = 0xfdd2;
const NONCHARACTER = /[\ufdd0-\ufdef]/;
/** A marker in a JSON text, where its quote is escaped. It captures the part that is different in each marker. */
const MARKER_IN_JSON = /\ufdd0([\ufdd2-\ufde1]+[A-Za-z]+\d+)\\"\ufdd1/g;
const MARKER_IN_ANY_TEXT = /\ufdd0([\ufdd2-\ufde1]+[A-Za-z]+\d+)\\?"\ufdd1/g;
/** With these lengths, even 16 MB of base64 or of digits contains them by chance less than once in a million times. */
const LETTER_COUNT = 10;
const DIGIT_COUNT = 14;
const STARTS_WITH_NUMBER_OR_MARKER = /^(?:-?\d|\ufdd0)/;
const ENDS_WITH_NUMBER_OR_MARKER = /[\d\ufdd1]$/;
const MAX_MARKERS = 100_000;

/** `value`: passed as it is. `text`: in a template or String(). `plus`: an operand of + or ==. */
export type MarkerUsage = 'value' | 'text' | 'plus';

interface Marker {
  index: number;
  reference: StandInReference;
  usage: MarkerUsage;
  line?: number;
  hasLeftScript: boolean;
}

/** A script used a stand-in as if its value were known. */
export class StandInMisuse extends Error {
  constructor(
    /** It continues the sentence "The result of a write was". */
    misuse: string,
    readonly line?: number,
  ) {
    super(`The result of a write was ${misuse}, but it is not known until the plan is confirmed.`);
  }
}

/** The markers of one script. */
export class Markers {
  private readonly letters = pickRandom('abcdefghijklmnopqrstuvwxyz', LETTER_COUNT);
  private readonly digits = pickRandom('0123456789', DIGIT_COUNT);
  private readonly remains = new RegExp(`${this.letters}|${this.digits}`, 'i');
  private readonly markers = new Map<string, Marker>();
  /** A marker for a value is made as it leaves the script. Only one for a text can be altered. */
  private hasTextMarkers = false;

  constructor(private readonly placeholderPrefix: string) {}

  create(write: number, path: string[], usage: MarkerUsage, line?: number): string {
    const index = this.markers.size;
    if (index >= MAX_MARKERS) throw new StandInMisuse('used too many times', line);

    const serial = [...index.toString(16)].map((digit) =>
      String.fromCharCode(FIRST_DIGIT + Number.parseInt(digit, 16)),
    );
    const id = serial.join('') + this.letters.charAt(0).toUpperCase() + this.letters.slice(1) + this.digits;
    if (usage !== 'value') this.hasTextMarkers = true;
    const reference = { write, path, isText: usage !== 'value' };
    this.markers.set(id, { index, reference, usage, line, hasLeftScript: false });
    return `${MARKER_START}${id}"${MARKER_END}`;
  }

  /** Replaces the markers in a JSON text with placeholders. It throws if one was altered or added to a number. */
  toPlaceholders(json: string, line?: number): ScriptJson {
    const references: ScriptJson['references'] = {};
    if (this.markers.size === 0) return { json, references };

    const replaced = json.replace(MARKER_IN_JSON, (text, id: string, offset: number) => {
      const marker = this.markers.get(id);
      if (!marker) return text;

      // `made.count + 1` gives the same string as `made.count + "1"`, so both are refused.
      const end = offset + text.length;
      const touchesNumber =
        ENDS_WITH_NUMBER_OR_MARKER.test(json.charAt(offset - 1)) ||
        STARTS_WITH_NUMBER_OR_MARKER.test(json.slice(end, end + 2));
      if (marker.usage === 'plus' && touchesNumber)
        throw new StandInMisuse('used in arithmetic (+ beside a number)', marker.line);

      marker.hasLeftScript = true;
      references[marker.index] = marker.reference;
      return formatPlaceholder(this.placeholderPrefix, marker.index);
    });
    if (this.hasMarkerPiece(replaced)) throw new StandInMisuse('altered (cut, encoded or changed in case)', line);
    return { json: replaced, references };
  }

  /** Replaces the markers in a log line or an error message with their names. */
  describeIn(text: string): string {
    return text.replace(MARKER_IN_ANY_TEXT, (found, id: string) => {
      const marker = this.markers.get(id);
      if (!marker) return found;
      marker.hasLeftScript = true;
      return `<${formatReference(marker.reference)}>`;
    });
  }

  /** Throws if a text that is about to be encoded holds a marker. */
  checkNoneIn(text: string, line?: number): void {
    if (this.hasMarkerPiece(text)) throw new StandInMisuse('altered (encoded)', line);
  }

  /** Throws if the script made text of a stand-in, and that text never left the script whole. */
  checkAllLeftScript(): void {
    for (const { hasLeftScript, usage, line } of this.markers.values()) {
      if (!hasLeftScript && usage !== 'value') throw new StandInMisuse('compared, measured or altered', line);
    }
  }

  private hasMarkerPiece(text: string): boolean {
    return this.hasTextMarkers && (NONCHARACTER.test(text) || this.remains.test(text));
  }
}

function pickRandom(alphabet: string, count: number): string {
  return Array.from({ length: count }, () => alphabet.charAt(randomInt(alphabet.length))).join('');
}

/** How previews name a stand-in, such as `write2.items.0.id`. The script chose the keys, so they are escaped. */
export function formatReference({ write, path }: StandInReference): string {
  const keys = path.map((key) => key.replace(/[^\w@$-]/g, '_'));
  return [`write${write}`, ...keys].join('.');
}
