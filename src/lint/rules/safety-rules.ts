// The rule that finds writes that an agent would run without confirmation.

import type { Operation } from '../../catalog/operation.js';
import { getFixedSegments } from '../../search/paths.js';
import { isPlural, splitWords } from '../../search/words.js';
import type { AgentRule } from './rule.js';

/** A verb that changes something, with or without a final "s". Slack, for example, has `GET /auth.revoke`. */
const WRITE_VERB =
  /^(?:create|add|update|delete|remove|destroy|cancel|send|reset|revoke|purge|approve|reject|enable|disable|activate|deactivate|unsubscribe|logout|restart|reboot|publish|set|clear|rotate|trigger|exchange)s?$/;

/** A verb that only reads, with or without a final "s" or "es". */
const READ_VERB =
  /^(?:get|list|retrieve|return|fetch|read|show|find|search|check|count|download|export|describe|preview|view|query|watch)(?:e?s)?$/;

export const getLooksLikeWriteRule: AgentRule = {
  name: 'agent-get-looks-like-write',
  severity: 'warn',
  description: 'A GET is named like a write, so an agent would run it without confirmation.',
  *findProblems({ operations }) {
    for (const operation of operations) {
      if (operation.method !== 'GET' || operation.mutating) continue;

      const verb = findWriteVerb(operation);
      if (!verb) continue;

      yield {
        operations: [operation],
        message: `An agent runs a GET without confirmation, but "${verb}" suggests that this one changes something. Use another method, or set "x-mcp-confirm: true".`,
      };
    }
  },
};

/** Looks at the first word of the summary, then of the ID, then of the last fixed segment of the path. */
function findWriteVerb({ summary, id, path }: Operation): string | undefined {
  const [summaryWord = '', secondSummaryWord] = splitWords(summary);
  if (READ_VERB.test(summaryWord)) return undefined;

  // In a summary such as "Set of recent events", the first word is a noun.
  if (secondSummaryWord !== 'of' && WRITE_VERB.test(summaryWord)) return summaryWord;

  const [idWord = ''] = splitWords(id);
  if (isWriteCommand(idWord)) return idWord;
  if (summary && READ_VERB.test(idWord)) return undefined;

  const [pathWord = ''] = splitWords(getFixedSegments(path).at(-1) ?? '');
  return isWriteCommand(pathWord) ? pathWord : undefined;
}

/** In an ID or a path, a plural such as "updates" is a noun. */
function isWriteCommand(word: string): boolean {
  return WRITE_VERB.test(word) && !isPlural(word);
}
