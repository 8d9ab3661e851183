// The rule that checks the `x-mcp-*` extensions, with which a spec changes how its operations are served.

import type { JsonObject } from '../../base/json.js';
import { suggest } from '../../base/suggestions.js';
import { truncate } from '../../base/text.js';
import { toList } from '../../base/to-list.js';
import { getOperationObjects, getPathItem } from '../../catalog/entries.js';
import { RESERVED_TOOL_NAMES } from '../../catalog/operation.js';
import { MCP_EXTENSIONS, PATH_EXTENSIONS } from '../../spec/spec.js';
import type { AgentRule } from './rule.js';

const MAX_QUOTED_CHARACTERS = 60;

/** A key that is meant as one of the extensions. It also matches misspellings such as `X-MCP_hidden`. */
const MCP_EXTENSION_KEY = /^x-mcp[-_]/i;

/** A tool name that MCP clients accept: a letter, followed by up to 63 letters, digits, `_` or `-`. */
const VALID_TOOL_NAME = /^[a-zA-Z][\w-]{0,63}$/;

/** Returns what is wrong with a value, as the rest of a sentence that starts with the extension. */
type ValueCheck = (value: unknown, usedToolNames: Set<string>) => string | undefined;

const VALUE_CHECKS = new Map<string, ValueCheck>([
  ['x-mcp-hidden', checkHidden],
  ['x-mcp-confirm', checkConfirm],
  ['x-mcp-description', checkDescription],
  ['x-mcp-keywords', checkKeywords],
  ['x-mcp-tool-name', checkAndReserveToolName],
]);

export const invalidExtensionRule: AgentRule = {
  name: 'agent-invalid-extension',
  severity: 'error',
  isBasic: true,
  description: 'An x-mcp-* extension is misspelt, or has a value that cannot be used.',
  *findProblems({ catalog: { spec }, operations, hiddenOperations }) {
    const usedToolNames = new Set<string>(RESERVED_TOOL_NAMES);

    for (const operation of [...operations, ...hiddenOperations]) {
      const pathItem = getPathItem(spec, operation.path);
      const operationObject = getOperationObjects(spec, pathItem).get(operation.method) ?? {};

      for (const [key, value] of getExtensions(operationObject)) {
        const problem = checkExtension(key, value, usedToolNames);
        if (!problem) continue;

        yield { operations: [operation], locate: () => [key], message: formatMessage(key, value, problem) };
      }

      for (const [key, value] of getExtensions(pathItem)) {
        const problem = checkPathItemExtension(key, value, usedToolNames);
        if (!problem) continue;

        const message = formatMessage(key, value, problem);
        yield { operations: [operation], locate: () => ({ inPathItem: [key] }), message };
      }
    }
  },
};

function getExtensions(object: JsonObject): [string, unknown][] {
  return Object.entries(object).filter(([key]) => MCP_EXTENSION_KEY.test(key));
}

function formatMessage(key: string, value: unknown, problem: string): string {
  const shortKey = truncate(key, MAX_QUOTED_CHARACTERS);
  const shortValue = truncate(JSON.stringify(value), MAX_QUOTED_CHARACTERS);
  return `${shortKey}: ${shortValue} ${problem}`;
}

function checkExtension(key: string, value: unknown, usedToolNames: Set<string>): string | undefined {
  const checkValue = VALUE_CHECKS.get(key);
  if (!checkValue) return `has no effect. ${suggest(key, MCP_EXTENSIONS, 'extensions')}`;

  return checkValue(value, usedToolNames);
}

function checkPathItemExtension(key: string, value: unknown, usedToolNames: Set<string>): string | undefined {
  const isForOperationsOnly = VALUE_CHECKS.has(key) && !PATH_EXTENSIONS.includes(key);
  if (isForOperationsOnly) return 'has no effect on a path. Move it to the operation.';

  return checkExtension(key, value, usedToolNames);
}

function checkHidden(value: unknown): string | undefined {
  return typeof value === 'boolean' ? undefined : 'may not hide the operation. Write true or false.';
}

function checkConfirm(value: unknown): string | undefined {
  if (value === true) return undefined;
  if (value === false) return "is ignored, since only the user's overlay may exempt a write. Remove it.";
  return 'may not guard the operation. Write true.';
}

function checkDescription(value: unknown): string | undefined {
  return isNonBlankString(value) ? undefined : 'is ignored. Write a non-empty string.';
}

function checkKeywords(value: unknown): string | undefined {
  return toList(value).every(isNonBlankString) ? undefined : 'is ignored by search. Write a list of words.';
}

function checkAndReserveToolName(value: unknown, usedToolNames: Set<string>): string | undefined {
  if (typeof value !== 'string' || !VALID_TOOL_NAME.test(value)) {
    return 'is not a name that clients accept. Use up to 64 letters, digits, _ and -, with a letter first.';
  }
  if (usedToolNames.has(value)) return 'is taken by another tool. Choose another name.';

  usedToolNames.add(value);
  return undefined;
}

function isNonBlankString(value: unknown): boolean {
  return typeof value === 'string' && value.trim() !== '';
}
