import { ScoutError } from '../base/errors.js';
import { truncate } from '../base/text.js';

/** A caller's header, and the header that it becomes. Both in lower case. */
export type ForwardRule = [from: string, to: string];

const OF_THE_CONNECTION =
  /^(?:host|content-(?:length|type)|transfer-encoding|connection|upgrade|x-(?:http-)?method(?:-override)?)$/;

export function forwardRules(texts: readonly string[] = []): ForwardRule[] {
  return texts.map((text) => {
    const [, from, to = from] = /^([\w.-]+)(?:\s*:\s*([\w.-]+))?$/.exec(text.trim().toLowerCase()) ?? [];
    if (from && to && !OF_THE_CONNECTION.test(to)) return [from, to];
    throw new ScoutError(
      'invalid_settings',
      `--forward-header cannot forward "${truncate(text, 80)}".`,
      'Give the name of a credential header, or From:To, such as X-GitHub-Token:Authorization.',
    );
  });
}
