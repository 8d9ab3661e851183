import type { IFunctionResult, RulesetDefinition, RulesetFunctionContext } from '@stoplight/spectral-core';
import rulesets from '@stoplight/spectral-rulesets';
import { asObject, isObject, type JsonObject, mapValues, own } from '../../base/json.js';
import { isSurelyValid } from './surely-valid.js';

type Check = (input: unknown, options: unknown, context: RulesetFunctionContext) => IFunctionResult[] | undefined;

/** Spectral keeps all that it compiles for as long as the inventory lives, so it gets a new one now and then. */
const CHECKS_FOR_ONE_INVENTORY = 40;

function examplesOf(input: JsonObject, { type, oasVersion }: JsonObject): unknown[] {
  const present = (...keys: string[]) => keys.filter((key) => key in input).map((key) => input[key]);
  if (type === 'schema') return present('example', 'default', ...(oasVersion === 2 ? ['x-example'] : []));
  const named = Object.values(Object(input.examples));
  return oasVersion === 2
    ? named
    : [
        ...present('example'),
        ...named
          .filter((example) => isObject(example) && !('externalValue' in example))
          .map((example) => own(example, 'value')),
      ];
}

/** The same findings as Spectral's example check, which it calls only for what may be wrong, and once for each. */
function quickened(check: Check): Check {
  const runs = new WeakMap<
    object,
    {
      found: Map<string, IFunctionResult[]>;
      ids: Map<unknown, number>;
      inventory: RulesetFunctionContext['documentInventory'];
    }
  >();
  return (input, options, context) => {
    if (!isObject(input)) return undefined;
    const { schemaField, type } = asObject(options);
    const schema = schemaField === '$' ? input : input[String(schemaField)];
    const examples = examplesOf(input, asObject(options));
    // Swagger 2 has its own keyword for null, which changes what a oneOf matches.
    const isComparable = own(options, 'oasVersion') === 3 || !JSON.stringify(schema ?? null).includes('"oneOf"');
    if (isComparable && isSurelyValid(examples, schema)) return undefined;

    const run = runs.get(context.documentInventory) ?? {
      found: new Map(),
      ids: new Map(),
      inventory: context.documentInventory,
    };
    runs.set(context.documentInventory, run);
    const idOf = (value: unknown) => run.ids.get(value) ?? run.ids.set(value, run.ids.size).size - 1;
    const { path } = context;
    // A message names the last key, and the direction decides what is required.
    const place =
      type === 'media' ? [path[0], path[0] === 'paths' ? path[3] : path[1], Object.keys(Object(input.examples))] : [];
    const key = JSON.stringify([idOf(schema), examples.map(idOf), 'example' in input, place]);
    let found: IFunctionResult[] | undefined = run.found.get(key);
    if (!found) {
      if (run.found.size % CHECKS_FOR_ONE_INVENTORY === 0) run.inventory = Object.create(context.documentInventory);
      found = (check(input, options, { ...context, documentInventory: run.inventory }) ?? []).map((result) => ({
        ...result,
        path: result.path?.slice(path.length),
      }));
      run.found.set(key, found);
    }
    return found.map((result) => ({ ...result, path: [...path, ...(result.path ?? [])] }));
  };
}

function quickRule(rule: unknown): unknown {
  const then = asObject(own(rule, 'then'));
  const isExampleCheck = typeof then.function === 'function' && then.function.name === 'oasExample';
  // biome-ignore lint/suspicious/noThenProperty: Spectral's name for what a rule does.
  return isExampleCheck ? { ...asObject(rule), then: { ...then, function: quickened(then.function as Check) } } : rule;
}

/** `spectral:oas`, with the same findings. */
export const QUICK_OAS = { ...rulesets.oas, rules: mapValues(rulesets.oas.rules, quickRule) } as RulesetDefinition;
