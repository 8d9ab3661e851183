// Speeds up the `spectral:oas` ruleset of @stoplight/spectral-rulesets.
//
// Each rule keeps its name, severity, message and check function. Only the search for the values to check is replaced:
// a slow rule is given the root of the document, and finds its values with suspects.ts or simple-paths.ts. Spectral's
// own function still makes every finding, so the findings are the same. All other rules are left unchanged.

import core, {
  type IFunctionResult,
  type RulesetDefinition,
  type RulesetFunctionContext,
} from '@stoplight/spectral-core';
import rulesets from '@stoplight/spectral-rulesets';
import { once } from '../../base/collections.js';
import { asObject, asStrings, getAtPath, type JsonObject, mapValues } from '../../base/json.js';
import { toList } from '../../base/to-list.js';
import { DEEP_RULES, type DeepRule } from './deep-rules.js';
import { getMediaExamples, reduceToFailingPart } from './examples.js';
import { findPathMatches, isSimplePath, selectField } from './simple-paths.js';
import { forEachSuspect } from './suspects.js';

type RuleCheck = (input: unknown, options: unknown, context: RulesetFunctionContext) => IFunctionResult[] | undefined;

/**
 * Spectral keeps every schema that it compiles for as long as the `documentInventory` of the context lives. It gets a
 * new inventory after this many checks, so that the memory can be freed.
 */
const MAX_CHECKS_PER_INVENTORY = 100;

/**
 * An alias at the start of a `given`, such as `#OperationObject`. Every alias of `spectral:oas` stands for simple
 * paths, except `#ArrayProperties`, which searches the whole document.
 */
const SIMPLE_PATH_ALIAS = /^#(?!ArrayProperties)\w+/;

/** The unchanged ruleset, which is used to expand aliases. */
const getOriginalRuleset = once(() => new core.Ruleset(rulesets.oas as RulesetDefinition));

export const FAST_OAS_RULESET = {
  ...rulesets.oas,
  rules: mapValues(rulesets.oas.rules, toFastRule),
} as RulesetDefinition;

function toFastRule(originalRule: unknown, name: string): unknown {
  const definition = asObject(originalRule);
  const fastCheck = createFastCheck(name, definition);
  if (!fastCheck) return definition;

  const { functionOptions } = asObject(definition.then);
  // biome-ignore lint/suspicious/noThenProperty: `then` is Spectral's name for the check that a rule runs.
  return { ...definition, given: '$', then: { function: fastCheck, functionOptions } };
}

/** Returns undefined for a rule that is left unchanged. */
function createFastCheck(name: string, definition: JsonObject): RuleCheck | undefined {
  const { function: ruleFunction, field } = asObject(definition.then);
  if (typeof ruleFunction !== 'function') return undefined;
  const check = ruleFunction as RuleCheck;

  const deepRule = DEEP_RULES.get(name);
  if (deepRule) return createSuspectCheck(deepRule, check);
  if (canFollowPathsDirectly(definition)) return createSimplePathCheck(name, check, field);
  return undefined;
}

function canFollowPathsDirectly({ given, resolved }: JsonObject): boolean {
  const runsOnUnresolvedDocument = resolved === false;
  if (runsOnUnresolvedDocument || given === '$') return false;

  return asStrings(toList(given)).every((expression) => isSimplePath(expression.replace(SIMPLE_PATH_ALIAS, '$')));
}

/** Runs `check` on every value that the rule's paths select. */
function createSimplePathCheck(ruleName: string, check: RuleCheck, field: unknown): RuleCheck {
  return (root, options, context) => {
    const originalRule = getOriginalRuleset().rules[ruleName];
    const expressions = originalRule?.getGivenForFormats(context.document.formats ?? null) ?? [];
    const matches = expressions.flatMap((expression) => findPathMatches(root, expression));

    const results: IFunctionResult[] = [];
    for (const { path, value } of matches.flatMap((match) => selectField(match, field))) {
      for (const result of check(value, options, { ...context, path }) ?? []) {
        results.push({ ...result, path: result.path ?? path });
      }
    }
    return results;
  };
}

/** Runs `check` only on suspects. For a suspect that appears at many paths, it reuses the results. */
function createSuspectCheck(rule: DeepRule, check: RuleCheck): RuleCheck {
  return (root, options, context) => {
    const checkSuspect = createCachedCheck(check, options, context);
    const results: IFunctionResult[] = [];

    forEachSuspect(Object(root), rule, (path) => {
      for (const result of checkSuspect(getAtPath(root, path), path)) {
        results.push({ ...result, path: [...path, ...(result.path ?? [])] });
      }
    });
    return results;
  };
}

/** The paths in its results start at the checked value, so that they are right wherever that value appears. */
function createCachedCheck(check: RuleCheck, options: unknown, context: RulesetFunctionContext) {
  const { type, oasVersion } = asObject(options);
  const checksMediaExamples = type === 'media';
  const cache = new Map<unknown, Map<string, IFunctionResult[]>>();
  let { documentInventory } = context;
  let checkCount = 0;

  const runCheck = (value: unknown, path: string[]): IFunctionResult[] => {
    checkCount += 1;
    if (checkCount % MAX_CHECKS_PER_INVENTORY === 0) documentInventory = Object.create(context.documentInventory);

    const input = checksMediaExamples ? withReducedSchema(asObject(value), Number(oasVersion)) : value;
    const results = check(input, options, { ...context, documentInventory, path }) ?? [];
    return results.map((result) => ({ ...result, path: result.path?.slice(path.length) }));
  };

  return (value: unknown, path: string[]): IFunctionResult[] => {
    const resultsByKey = cache.get(value) ?? new Map<string, IFunctionResult[]>();
    cache.set(value, resultsByKey);

    const key = toCacheKey(path, checksMediaExamples);
    const results = resultsByKey.get(key) ?? runCheck(value, path);
    resultsByKey.set(key, results);
    return results;
  };
}

/** The key has the parts of a path that can change the results for one value. */
function toCacheKey(path: string[], checksMediaExamples: boolean): string {
  // A message may name the last key.
  const lastKey = path.at(-1);
  if (!checksMediaExamples) return JSON.stringify([lastKey]);

  // A request and a response require different properties. Spectral tells which one an example is from paths such as
  // `paths./pets.post.requestBody` and `components.responses`.
  const [section] = path;
  const direction = section === 'paths' ? path[3] : path[1];
  return JSON.stringify([lastKey, section, direction]);
}

function withReducedSchema(media: JsonObject, oasVersion: number): JsonObject {
  const examples = getMediaExamples(media, oasVersion);
  return { ...media, schema: reduceToFailingPart(examples, media.schema, oasVersion) };
}
