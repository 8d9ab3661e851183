import { suggest } from '../../base/suggestions.js';
import { truncate } from '../../base/text.js';
import { getOperationObjects, getPathItem } from '../../catalog/entries.js';
import { RESERVED_TOOL_NAMES } from '../../catalog/operation.js';
import { MCP_EXTENSIONS, PATH_EXTENSIONS } from '../../spec/spec.js';
import type { AgentRule } from './rule.js';

const isWords = (value: unknown) => typeof value === 'string' && value.trim() !== '';

/** What is wrong with a value, for each extension. */
const CHECKS: Record<string, (value: unknown, taken: Set<unknown>) => string | false> = {
  'x-mcp-hidden': (value) => typeof value !== 'boolean' && 'may not hide the operation. Write true or false',
  'x-mcp-confirm': (value) =>
    value !== true &&
    (value === false
      ? "is ignored, since only the user's overlay may exempt a write. Remove it"
      : 'may not guard the operation. Write true'),
  'x-mcp-description': (value) => !isWords(value) && 'is ignored. Write a text',
  'x-mcp-keywords': (value) => ![value].flat().every(isWords) && 'is ignored by search. Write a list of words',
  'x-mcp-tool-name': (value, taken) => {
    if (typeof value !== 'string' || !/^[a-zA-Z][\w-]{0,63}$/.test(value))
      return 'is not a name that clients accept. Use up to 64 letters, digits, _ and -, with a letter first';
    if (taken.has(value)) return 'is taken by another tool. Choose another name';
    taken.add(value);
    return false;
  },
};

export const invalidExtension: AgentRule = {
  name: 'agent-invalid-extension',
  severity: 'error',
  isBasic: true,
  description: 'An x-mcp-* extension is misspelt, or has a value that cannot be used.',
  *find({ catalog, hidden, operations }) {
    const taken = new Set<unknown>(RESERVED_TOOL_NAMES);
    for (const operation of [...operations, ...hidden]) {
      const item = getPathItem(catalog.spec, operation.path);
      for (const [holder, isItem] of [
        [getOperationObjects(catalog.spec, item).get(operation.method), false],
        [item, true],
      ] as const) {
        for (const [key, value] of Object.entries(holder ?? {}).filter(([name]) => /^x-mcp[-_]/i.test(name))) {
          const misplaced =
            isItem && !PATH_EXTENSIONS.includes(key) && 'has no effect on a path. Move it to the operation';
          const trouble = Object.hasOwn(CHECKS, key)
            ? misplaced || CHECKS[key]?.(value, taken)
            : `has no effect. ${suggest(key, MCP_EXTENSIONS, 'extensions').replace(/\.$/, '')}`;
          if (!trouble) continue;
          yield {
            operations: [operation],
            at: () => (isItem ? { inPathItem: [key] } : [key]),
            message: `${truncate(key, 60)}: ${truncate(JSON.stringify(value), 60)} ${trouble}${trouble.endsWith('?') ? '' : '.'}`,
          };
        }
      }
    }
  },
};
