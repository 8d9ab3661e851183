import type { IFunctionResult, RulesetDefinition, RulesetFunctionContext } from '@stoplight/spectral-core';
import { asObject, getAtPath } from '../base/json.js';
import type { Analysis } from './analysis.js';
import type { JsonPath } from './contract.js';
import { AGENT_RULES } from './rules/all.js';
import type { AgentRule, Problem } from './rules/rule.js';

/** What a team's ruleset extends. */
export const AGENT_RULESET_NAME = 'openapi-scout:agent';

/** By Spectral's document, which is all that a rule's function is told. */
export const analyses = new WeakMap<object, Analysis>();

function pathOf({ operations: [operation], at, top }: Problem, root: unknown): JsonPath {
  if (top || !operation) return top ?? [];
  const item = ['paths', operation.path];
  const written = Object.keys(asObject(getAtPath(root, item))).find((key) => key.toUpperCase() === operation.method);
  const place = [...item, ...(written ? [written] : ['additionalOperations', operation.method])];
  const inside = at?.(getAtPath(root, place), getAtPath(root, item)) ?? [];
  return Array.isArray(inside) ? [...place, ...inside] : [...item, ...inside.inPathItem];
}

function spectralRule(rule: AgentRule) {
  const find = (root: unknown, _options: unknown, { document }: RulesetFunctionContext): IFunctionResult[] =>
    // Spectral would fill in {{…}} in a message, and a message quotes the spec.
    (analyses.get(document)?.of(rule) ?? []).map((problem) => ({
      message: problem.message.replace(/\{(?=\{)/g, '{ '),
      path: pathOf(problem, root),
    }));
  return {
    description: rule.description,
    message: '{{error}}',
    severity: rule.severity,
    given: '$',
    // biome-ignore lint/suspicious/noThenProperty: Spectral's name for what a rule does.
    then: { function: find },
  };
}

export const AGENT_RULESET = {
  rules: Object.fromEntries(AGENT_RULES.map((rule) => [rule.name, spectralRule(rule)])),
} as RulesetDefinition;
