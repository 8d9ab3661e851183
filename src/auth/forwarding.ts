import { invalidSettingsError } from '../base/errors.js';
import { truncate } from '../base/text.js';

/** One `--forward-header`: the caller's header `from` is sent to the API as `to`. Both are in lower case. */
export interface ForwardRule {
  from: string;
  to: string;
}

/** The headers that are forwarded for one caller, by the lower-case name that the API gets. */
export type ForwardedHeaders = Record<string, string>;

/** `From` or `From:To`. */
const RULE = /^([\w.-]+)(?:\s*:\s*([\w.-]+))?$/;
/** With these, a caller could change the target, the framing or the method of a request. */
const RESERVED_HEADER =
  /^(?:host|content-(?:length|type)|transfer-encoding|connection|upgrade|x-(?:http-)?method(?:-override)?)$/;

export function parseForwardRule(text: string): ForwardRule {
  const [, from, to = from] = RULE.exec(text.trim().toLowerCase()) ?? [];
  if (from && to && !RESERVED_HEADER.test(to)) return { from, to };
  throw invalidSettingsError(
    `--forward-header cannot forward "${truncate(text, 80)}".`,
    'Give the name of a credential header, or From:To, such as X-GitHub-Token:Authorization.',
  );
}
