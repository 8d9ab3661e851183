import { readFile, writeFile } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { groupBy } from '../base/collections.js';
import { decodeText } from '../base/decode.js';
import { describeFileError, getErrorCode, ScoutError } from '../base/errors.js';
import { tryParseJson } from '../base/exact-json.js';
import { asNumber, asObject, asStrings } from '../base/json.js';
import type { Finding } from './contract.js';

const FORMAT_VERSION = 1;

/** Findings are known by file, rule, path and subject. Lines move, and messages are reworded. */
interface Known {
  /** From the baseline's own folder. */
  file: string;
  rule: string;
  path: string[];
  /** The names that the message quotes. An entry without them stands for any finding at its place. */
  names?: string[];
  count: number;
}

const keyOf = ({ file, rule, path, names }: Omit<Known, 'count'>) => JSON.stringify([file, rule, path, names]);

/** Without numbers, which are positions in lists. */
function namesIn(message: string): string[] | undefined {
  const names = [...message.matchAll(/"([^"]*)"/g)].map(([, name = '']) => name).filter((name) => /\D/.test(name));
  return names.length > 0 ? names.sort() : undefined;
}

export class Baseline {
  private constructor(
    private readonly path: string,
    private readonly known: Known[],
  ) {}

  static async read(path: string, mayBeNew: boolean): Promise<Baseline> {
    const bytes = await readFile(path).catch((error) => {
      if (mayBeNew && getErrorCode(error) === 'ENOENT') return undefined;
      throw new ScoutError(
        'invalid_settings',
        `Cannot read the baseline ${path}: ${describeFileError(error)}.`,
        'Write one with --update-baseline.',
      );
    });
    if (!bytes || (mayBeNew && bytes.length === 0)) return new Baseline(path, []);
    const { version, findings } = asObject(tryParseJson(decodeText(bytes)));
    if (version !== FORMAT_VERSION || !Array.isArray(findings)) {
      const isNewer = Number(version) > FORMAT_VERSION;
      throw new ScoutError(
        'invalid_settings',
        `${path} is ${isNewer ? 'a baseline of a later release' : 'not a baseline'}, so it is left as it is.`,
        isNewer ? 'Upgrade openapi-scout.' : 'Mend or remove it, or name another file.',
      );
    }
    return new Baseline(
      path,
      findings.map(asObject).map(({ file, rule, path: place, names, count }) => ({
        file: String(file),
        rule: String(rule),
        path: [place].flat().map(String),
        names: Array.isArray(names) ? asStrings(names) : undefined,
        count: asNumber(count) ?? 1,
      })),
    );
  }

  private fileOf(source: string): string {
    return isAbsolute(source) ? relative(dirname(resolve(this.path)), source).replaceAll('\\', '/') : source;
  }

  private knownOf(finding: Finding, path: string[]): Omit<Known, 'count'> {
    return { file: this.fileOf(finding.source), rule: finding.code, path, names: namesIn(finding.message) };
  }

  /** The findings that it does not have. */
  news(findings: Map<Finding, string[]>): Finding[] {
    const left = new Map(this.known.map((known) => [keyOf(known), known.count]));
    return [...findings].flatMap(([finding, path]) => {
      const known = this.knownOf(finding, path);
      const key = keyOf(left.has(keyOf(known)) ? known : { ...known, names: undefined });
      left.set(key, (left.get(key) ?? 0) - 1);
      return (left.get(key) ?? 0) < 0 ? [finding] : [];
    });
  }

  /** Replaces what it knows of the linted files, and keeps what it knows of others. One line for each, for small diffs. */
  async update(findings: Map<Finding, string[]>, files: string[]): Promise<void> {
    const current = [...findings].map(([finding, path]) => this.knownOf(finding, path));
    const linted = new Set([...files.map((file) => this.fileOf(file)), ...current.map(({ file }) => file)]);
    const counted = [...groupBy(current, keyOf).values()].map((same) => ({ ...same[0], count: same.length }));
    const lines = [...this.known.filter(({ file }) => !linted.has(file)), ...counted]
      .map((known) => `\n    ${JSON.stringify(known)}`)
      .sort();
    await writeFile(this.path, `{\n  "version": ${FORMAT_VERSION},\n  "findings": [${lines.join(',')}\n  ]\n}\n`).catch(
      (error) => {
        throw new ScoutError(
          'invalid_settings',
          `Cannot write the baseline ${this.path}: ${describeFileError(error)}.`,
          'Check the path.',
        );
      },
    );
  }
}
