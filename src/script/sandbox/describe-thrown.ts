import { truncate } from '../../base/text.js';
import type { ScriptFailure } from './messages.js';
import { findScriptPosition, type ScriptSource } from './source.js';

const MAX_MESSAGE_LENGTH = 1000;
/** Unlike Node, QuickJS does not say in these messages which value it means. */
const NAMELESS_MESSAGES = ['not a function', 'not a constructor', 'value is not iterable'];

const UNDEFINED_NAME_HINT =
  'A script has standard JavaScript, and call, all, kept, atob, btoa and console.log. It has no fetch, timers, URL or modules.';
const SYNTAX_HINT = 'Write the body of an async function, in JavaScript without types, import or export.';

export const RECURSION_FAILURE = {
  kind: 'error',
  message: 'The script recursed too deeply (stack overflow).',
  hint: 'Look for a function that calls itself without end.',
} as const;

/** An error of the script's own code. */
export interface Thrown {
  name?: string;
  message: string;
  stack: string;
}

/** Says what an error that the script did not catch means, and where it was thrown. */
export function describeThrown({ name, message, stack }: Thrown, source: ScriptSource): ScriptFailure {
  const position = findScriptPosition(stack);
  const line = position?.line;

  if (name === 'InternalError' && message === 'stack overflow') return { ...RECURSION_FAILURE, line };
  const isTooBig = name === 'InternalError' && (message === 'out of memory' || message === 'string too long');
  if (isTooBig) return { kind: 'limit', limit: 'memoryBytes', line };

  let text = truncate(name ? `${name}: ${message}` : message, MAX_MESSAGE_LENGTH);
  if (position && NAMELESS_MESSAGES.includes(message)) text += `, at: ${source.quote(position)}`;
  return { kind: 'error', message: text, hint: name === 'ReferenceError' ? UNDEFINED_NAME_HINT : undefined, line };
}

/** Says why a script did not compile. */
export function describeSyntaxError({ message, stack }: Thrown, source: ScriptSource): ScriptFailure {
  const position = findScriptPosition(stack);
  const { lineCount } = source;

  // QuickJS's message would be about the brackets that were put around the code.
  if (!position || position.line > lineCount) {
    const text = 'SyntaxError: the code is not complete at its end, or its brackets do not match.';
    return { kind: 'error', message: text, line: lineCount };
  }
  const text = `SyntaxError: ${truncate(message, MAX_MESSAGE_LENGTH)}, at: ${source.quote(position)}`;
  return { kind: 'error', message: text, hint: SYNTAX_HINT, line: position.line };
}
