import { isAbsolute, relative } from 'node:path';
import type { Finding, LintResult } from '../contract.js';

export interface Report {
  findings: Finding[];
  /** Every spec that was linted. */
  sources: string[];
  /** Findings at or above this severity fail the run. */
  failSeverity: number;
  /** How many findings the baseline holds back. */
  known: number;
  /** Whether to show every finding. */
  isVerbose: boolean;
  /** Whether only the checks of `validate` ran. */
  isQuick: boolean;
  readiness: () => Omit<LintResult, 'findings'>;
  describe: (code: string) => { description?: string; url?: string };
}

/** From the working folder, which is how CI systems match a file. */
export function shortName(source: string): string {
  return isAbsolute(source) ? relative(process.cwd(), source).replaceAll('\\', '/') : source;
}

export function placeOf({ source, range: { start } }: Finding): string {
  return `${shortName(source)}:${start.line + 1}:${start.character + 1}`;
}
