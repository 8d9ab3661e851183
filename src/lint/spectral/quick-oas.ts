import core, {
  type IFunctionResult,
  type RulesetDefinition,
  type RulesetFunctionContext,
} from '@stoplight/spectral-core';
import rulesets from '@stoplight/spectral-rulesets';
import { once } from '../../base/collections.js';
import { asObject, asStrings, getAtPath, type JsonObject, mapValues } from '../../base/json.js';
import { DEEP_RULES, type DeepRule, eachSuspect } from './deep-rules.js';
import { examplesOf } from './examples.js';
import { fieldsOf, isPlainPath, matchesOf } from './plain-rules.js';
import { faultyPart } from './surely-valid.js';

type Check = (input: unknown, options: unknown, context: RulesetFunctionContext) => IFunctionResult[] | undefined;

/** Spectral keeps all that it compiles for as long as the inventory lives, so it gets a new one now and then. */
const CHECKS_FOR_ONE_INVENTORY = 100;

/** A check of examples gets only the part of their schema that they break, which compiles in a moment. */
function narrowed(input: unknown, options: JsonObject): unknown {
  if (options.type !== 'media') return input;
  const media = asObject(input);
  return { ...media, schema: faultyPart(examplesOf(media, options), media.schema, Number(options.oasVersion)) };
}

/** Runs Spectral's own check, but only on suspects, and once for each that is shared. */
function onSuspects(rule: DeepRule, check: Check): Check {
  return (root, options, context) => {
    const known = new Map<unknown, Map<string, IFunctionResult[]>>();
    const results: IFunctionResult[] = [];
    let { documentInventory } = context;
    let checks = 0;
    eachSuspect(Object(root), rule, (path) => {
      const input = getAtPath(root, path);
      // A message may name the last key, and the direction decides what a media type's example needs.
      const situation = JSON.stringify([
        path.at(-1),
        asObject(options).type === 'media' && [path[0], path[path[0] === 'paths' ? 3 : 1]],
      ]);
      const bySituation = known.get(input) ?? new Map<string, IFunctionResult[]>();
      let found = bySituation.get(situation);
      if (!found) {
        if (++checks % CHECKS_FOR_ONE_INVENTORY === 0) documentInventory = Object.create(context.documentInventory);
        found = (check(narrowed(input, asObject(options)), options, { ...context, documentInventory, path }) ?? []).map(
          (result) => ({ ...result, path: result.path?.slice(path.length) }),
        );
        known.set(input, bySituation.set(situation, found));
      }
      for (const result of found) results.push({ ...result, path: [...path, ...(result.path ?? [])] });
    });
    return results;
  };
}

const stock = once(() => new core.Ruleset(rulesets.oas as RulesetDefinition));

function atMatches(name: string, check: Check, field: unknown): Check {
  return (root, options, context) => {
    const matches = (stock().rules[name]?.getGivenForFormats(context.document.formats ?? null) ?? []).flatMap(
      (expression) => matchesOf(root, expression),
    );
    return matches
      .flatMap((match) => fieldsOf(match, field))
      .flatMap(({ path, value }) =>
        (check(value, options, { ...context, path }) ?? []).map((result) => ({ ...result, path: result.path ?? path })),
      );
  };
}

/** An alias stands for plain paths too, but for the one that finds every array. */
function hasPlainPaths({ given, resolved }: JsonObject): boolean {
  return (
    resolved !== false &&
    given !== '$' &&
    asStrings([given].flat()).every((expression) => isPlainPath(expression.replace(/^#(?!ArrayProperties)\w+/, '$')))
  );
}

function quickRule(given: unknown, name: string): unknown {
  const definition = asObject(given);
  const { function: check, functionOptions, field } = asObject(definition.then);
  const deep = DEEP_RULES.get(name);
  if (typeof check !== 'function' || !(deep || hasPlainPaths(definition))) return definition;
  const quick = deep ? onSuspects(deep, check as Check) : atMatches(name, check as Check, field);
  // biome-ignore lint/suspicious/noThenProperty: Spectral's name for what a rule does.
  return { ...definition, given: '$', then: { function: quick, functionOptions } };
}

/** `spectral:oas`, with the same findings. */
export const QUICK_OAS = { ...rulesets.oas, rules: mapValues(rulesets.oas.rules, quickRule) } as RulesetDefinition;
