// Writes text from a spec into Markdown, so that it is shown as it is and cannot add markup of its own.

import { escapeControlCharacters } from '../base/text.js';

/**
 * What CommonMark or GitHub Flavored Markdown would read as markup:
 * - anywhere, the characters of escapes, code, emphasis, links, tables, strikethrough and entities
 * - at the start of a line, those of headings and bullet lists
 * - after digits at the start of a line, those of numbered lists
 */
const MARKUP_CHARACTERS = /[\\`*_[\]|~&]|^[#+=-]|(?<=^\d+)[.)]/g;

const BACKTICK_RUNS = /`+/g;
const MIN_BLOCK_FENCE_LENGTH = 3;

/** Returns the text as one line of Markdown. */
export function escapeMarkdown(text: string): string {
  return toSingleLine(text).replace(MARKUP_CHARACTERS, '\\$&').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

export function formatInlineCode(code: string): string {
  const fence = createFence(code, 1);

  // A space keeps a backtick at the start or the end of the code apart from the fence. CommonMark does not show it.
  const padding = code.includes('`') ? ' ' : '';
  return `${fence}${padding}${toSingleLine(code)}${padding}${fence}`;
}

export function formatCodeBlock(code: string, language: string): string {
  const fence = createFence(code, MIN_BLOCK_FENCE_LENGTH);
  return `${fence}${language}\n${escapeControlCharacters(code)}\n${fence}`;
}

function toSingleLine(text: string): string {
  return escapeControlCharacters(text).replace(/\s+/g, ' ');
}

/** The fence is longer than every run of backticks in the code, so that the code cannot close it. */
function createFence(code: string, minLength: number): string {
  let length = minLength;
  for (const [run] of code.matchAll(BACKTICK_RUNS)) {
    length = Math.max(length, run.length + 1);
  }
  return '`'.repeat(length);
}
