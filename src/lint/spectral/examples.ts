import { getOwn, isObject, type JsonObject } from '../../base/json.js';

/** The values that Spectral's example check would look at, given its options. */
export function examplesOf(input: JsonObject, { type, oasVersion }: JsonObject): unknown[] {
  const present = (...keys: string[]) => keys.filter((key) => key in input).map((key) => input[key]);
  if (type === 'schema') return present('example', 'default', ...(oasVersion === 2 ? ['x-example'] : []));
  const named = Object.values(Object(input.examples));
  if (oasVersion === 2) return named;
  return [
    ...present('example'),
    ...named
      .filter((example) => isObject(example) && !('externalValue' in example))
      .map((example) => getOwn(example, 'value')),
  ];
}
