export type Severity = 'error' | 'warn' | 'info' | 'hint';

/** As Spectral numbers them, with -1 for off. */
export function severityOf(name: string): number {
  return ['error', 'warn', 'info', 'hint'].indexOf(name);
}

export type JsonPath = (string | number)[];

export interface Position {
  /** From 0. */
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

/** In the shape of Spectral's JSON output. */
export interface Finding {
  code: string;
  path: JsonPath;
  message: string;
  /** 0 is an error, 1 a warning, 2 information and 3 a hint. */
  severity: number;
  range: Range;
  source: string;
}

export interface LintResult {
  findings: Finding[];
  operations: number;
  /** The operations that no error or warning of the agent rules is about. */
  ready: number;
}

export interface LinterOptions {
  /** The path or URL of a Spectral ruleset. Without one, `spectral:oas` and the agent rules run. */
  ruleset?: string;
  /** Only whether the spec is valid and every operation can be served. */
  quick?: boolean;
  allowRefs?: string[];
  specHeaders?: Record<string, string>;
}
