import type { JsonObject } from '../base/json.js';
import { truncate } from '../base/text.js';
import { type Parameter, readParameter } from '../catalog/operation.js';
import type { Offered } from './api.js';

export interface NamedParams {
  /** By `Parameter.key`, with unknown names as they were given. */
  values: JsonObject;
  /** Parameters that the spec lacks, but that are sent. */
  added: Parameter[];
  problems: string[];
}

export const METHOD_OVERRIDE = /^(?:_method|_?httpmethod|x-(?:http-)?method(?:-override)?)$/i;

/** A header that is no parameter, but that a caller may set: Accept, the idempotency key, or one that the prose asks for. */
function undeclaredHeader(
  { description, idempotencyHeader, isWorkflow }: Offered,
  given: string,
): Parameter | undefined {
  const name = given.replace(/^header\./, '').toLowerCase();
  const mentioned = description.toLowerCase().match(/\bx-[\w-]*\w/g) ?? [];
  if (isWorkflow || METHOD_OVERRIDE.test(name) || !['accept', idempotencyHeader, ...mentioned].includes(name))
    return undefined;
  return readParameter({ name, in: 'header', schema: { type: 'string' } });
}

function isNamed({ name, location }: Parameter, given: string): boolean {
  const fold = (text: string) => (location === 'header' ? text.toLowerCase() : text);
  return fold(given) === fold(name) || fold(given) === fold(`${location}.${name}`);
}

/** Finds the parameter that each given name stands for. */
export function nameParams(operation: Offered, params: JsonObject, trusting: boolean): NamedParams {
  const values = new Map<string, unknown>();
  const added: Parameter[] = [];
  const problems: string[] = [];
  for (const [given, value] of Object.entries(params)) {
    if (value === undefined) continue;
    const exact = operation.parameters.filter(({ key }) => key === given);
    const matches = exact.length > 0 ? exact : operation.parameters.filter((parameter) => isNamed(parameter, given));
    const [match] = matches;
    const place = `params.${truncate(given, 100)}`;
    if (matches.length > 1) {
      problems.push(`${place} is ambiguous: write ${matches.map(({ key }) => `"${key}"`).join(' or ')}.`);
    } else if (match && values.has(match.key)) {
      problems.push(`${place} is given twice.`);
    } else if (!match && operation.supplied.some((parameter) => isNamed(parameter, given))) {
      problems.push(`${place} comes from the server's settings, and an argument cannot replace it. Leave it out.`);
    } else {
      const inQuery = () =>
        trusting ? readParameter({ name: given.replace(/^query\./, ''), in: 'query' }) : undefined;
      const extra = match ? undefined : (undeclaredHeader(operation, given) ?? inQuery());
      if (extra) added.push({ ...extra, key: given });
      values.set(match?.key ?? given, value);
    }
  }
  return { values: Object.fromEntries(values), added, problems };
}
