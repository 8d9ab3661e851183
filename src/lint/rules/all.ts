import { invalidExtensionRule } from './extension-rules.js';
import { enumInProseRule, inputDescriptionRule, parameterCollisionRule } from './input-rules.js';
import { noPagingRule } from './paging-rules.js';
import {
  noServerRule,
  undeclaredPathParameterRule,
  undeclaredSecuritySchemeRule,
  unsupportedBodyRule,
} from './request-rules.js';
import type { AgentRule } from './rule.js';
import { getLooksLikeWriteRule } from './safety-rules.js';
import { indistinguishableRule, notFoundBySearchRule } from './search-rules.js';

/** `npm run generate` writes the table in docs/lint.md from this list, in this order. */
export const AGENT_RULES: AgentRule[] = [
  noServerRule,
  undeclaredPathParameterRule,
  undeclaredSecuritySchemeRule,
  unsupportedBodyRule,
  invalidExtensionRule,
  notFoundBySearchRule,
  indistinguishableRule,
  getLooksLikeWriteRule,
  parameterCollisionRule,
  enumInProseRule,
  inputDescriptionRule,
  noPagingRule,
];
