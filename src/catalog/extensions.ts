// The values of the `x-mcp-*` extensions, which operations and workflows have in common.

import { asScalarText, asStrings } from '../base/json.js';

const TRUE_SPELLINGS = new Set(['true', 'yes', 'on', '1']);

/**
 * Reads `x-mcp-hidden` or `x-mcp-confirm`. They restrict access, so every usual spelling of true counts. For example,
 * YAML 1.2 reads `yes` as a string.
 */
export function isEnabled(value: unknown): boolean {
  const text = asScalarText(value);
  return text !== undefined && TRUE_SPELLINGS.has(text.toLowerCase());
}

/** Reads `x-mcp-keywords`, which is a string or a list of strings, as one string. */
export function readKeywords(value: unknown): string {
  return typeof value === 'string' ? value : asStrings(value).join(' ');
}
