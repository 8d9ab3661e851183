import { truncate } from '../../base/text.js';

export const SCRIPT_FILE = 'script.js';

/** A whole text inside a Markdown code fence. It captures the line break after the opening fence, and the code. */
const FENCED_CODE = /^\s*```[\w-]*(\s.*?)```\s*$/s;
/** Code that may be a whole function, or a function that calls itself. Comments may come first. */
const MAY_BE_FUNCTION = /^(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:async\b|function\b|\()/;
/** A last statement such as `main();`. */
const FINAL_CALL = /(?<=[;}]\s*)(?:await )?\w+\(\)(?:\.(?:then|catch)\([\w.]+\))*;?$/;
const FINAL_CALL_SEARCH_LENGTH = 200;
const SCRIPT_POSITION = /script\.js:(\d+)(?::(\d+))?/;
const EXCERPT_LENGTH = 50;

export interface ScriptPosition {
  line: number;
  column: number;
}

/** A script's code, and the way from a stack trace of QuickJS back to it. */
export class ScriptSource {
  private readonly code: string;

  constructor(given: string) {
    this.code = (FENCED_CODE.exec(given)?.[1] ?? given).trimEnd();
  }

  /**
   * The ways to read the script, as sources of an async function. The first one that compiles is used.
   * Each adds exactly one line before the code.
   */
  listReadings(): string[] {
    const { code } = this;
    const asBody = `(async () => {\n${returnFinalCall(code)}\n})`;
    if (!MAY_BE_FUNCTION.test(code.slice(0, 2000))) return [asBody];

    const expression = code.endsWith(';') ? code.slice(0, -1) : code;
    return [`(async () => ((value) => (typeof value === 'function' ? value() : value))(\n${expression}\n))`, asBody];
  }

  get lineCount(): number {
    return this.code.split('\n').length;
  }

  /** The code around a position. */
  quote({ line, column }: ScriptPosition): string {
    const text = this.code.split('\n')[line - 1] ?? '';
    const start = text.length <= EXCERPT_LENGTH ? 0 : Math.max(0, column - EXCERPT_LENGTH / 2);
    return truncate(text.slice(start).trim(), EXCERPT_LENGTH);
  }
}

/** The script's innermost position in a stack trace of QuickJS, as the caller counts lines. */
export function findScriptPosition(stack: string): ScriptPosition | undefined {
  const [, line = 0, column = 1] = SCRIPT_POSITION.exec(stack) ?? [];
  return Number(line) > 1 ? { line: Number(line) - 1, column: Number(column) } : undefined;
}

/** Many scripts define `main` and end with `main();`. Without a `return`, its value and its errors would be lost. */
function returnFinalCall(code: string): string {
  const finalCall = FINAL_CALL.exec(code.slice(-FINAL_CALL_SEARCH_LENGTH))?.[0];
  return finalCall ? `${code.slice(0, -finalCall.length)}return ${finalCall}` : code;
}
