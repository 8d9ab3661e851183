export const SCRIPT_FILE = 'script.js';

/** A whole text inside a Markdown code fence. It captures the line break after the opening fence, and the code. */
const FENCED_CODE = /^\s*```[\w-]*(\s.*?)```\s*$/s;
/** Code that may be a whole function, or a function that calls itself. Comments may come first. */
const MAY_BE_FUNCTION = /^(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:async\b|function\b|\()/;
const SCRIPT_LINE = /script\.js:(\d+)/;

/**
 * The ways to read a script, as sources of an async function. The first one that compiles is used.
 * Nothing is added before the code except on its first line, so line numbers stay as the caller wrote them.
 */
export function listSources(given: string): string[] {
  const code = FENCED_CODE.exec(given)?.[1] ?? given;
  const asBody = `(async () => {${code}\n})`;
  if (!MAY_BE_FUNCTION.test(code.slice(0, 2000))) return [asBody];

  const trimmed = code.trimEnd();
  const expression = trimmed.endsWith(';') ? trimmed.slice(0, -1) : trimmed;
  return [`(async () => ((value) => (typeof value === 'function' ? value() : value))(${expression}\n))`, asBody];
}

/** The script's innermost line in a stack trace of QuickJS. */
export function findScriptLine(stack: string): number | undefined {
  const line = SCRIPT_LINE.exec(stack)?.[1];
  return line === undefined ? undefined : Number(line);
}
