import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { decodeText } from '../../base/decode.js';
import { ScoutError } from '../../base/errors.js';
import { tryParseJson } from '../../base/exact-json.js';
import { isObject, type JsonObject } from '../../base/json.js';
import { isMisspelling } from '../../base/suggestions.js';
import { truncate } from '../../base/text.js';
import type { Engine } from '../../engine/engine.js';
import { getBodyShape, getParamsShape } from '../../schema/operation-shapes.js';
import type { Shape } from '../../schema/shape.js';
import { readBytes } from '../settings/text-file.js';
import { takeOperation } from './browse.js';

export interface CallFlags {
  body?: string;
  contentType?: string;
  each?: string;
  select?: string;
  pages?: string;
}

function contentOf(argument: string): Promise<Buffer> {
  return argument === '@-' ? buffer(process.stdin) : readBytes(argument.slice(1), 'the file');
}

async function textOf(argument: string): Promise<string> {
  return argument.startsWith('@') ? decodeText(await contentOf(argument)) : argument;
}

async function fileOf(argument: string): Promise<JsonObject> {
  return {
    base64: (await contentOf(argument)).toString('base64'),
    ...(argument !== '@-' && { name: basename(argument.slice(1)) }),
  };
}

/** A repeated name is a list, and so is a single value for a field that takes one. */
async function fieldValue(texts: string[], shape: Shape | undefined): Promise<unknown> {
  const isList = shape?.types.includes('array') === true;
  const item = isList ? shape?.items : shape;
  const values = await Promise.all(texts.map((text) => (item?.isBinary && text.startsWith('@') ? fileOf(text) : text)));
  return values.length > 1 || (isList && !texts[0]?.startsWith('[')) ? values : values[0];
}

/** The arguments of invoke_operation, from a command line. `name=value` is a parameter, or else a field of the body. */
export async function callArguments(engine: Engine, words: string[], flags: CallFlags): Promise<JsonObject> {
  const [name, pairs] = takeOperation(words);
  if (!name) throw new ScoutError('invalid_settings', 'No operation was given.', 'Find one with the search command.');
  const { api, operation } = engine.apis.resolve(name);
  const shape = operation.body && getBodyShape(api.catalog.spec, operation.body.media[0]);
  const given = new Map<string, string[]>();
  for (const pair of pairs) {
    const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (key === undefined)
      throw new ScoutError(
        'invalid_settings',
        `"${truncate(pair, 60)}" is not of the form name=value.`,
        'Put quotes around a value that has spaces.',
      );
    given.set(key, [...(given.get(key) ?? []), value]);
  }
  const inputs = getParamsShape(api.catalog.spec, operation.parameters);
  // A slip goes where it was meant to, so that the right name is suggested.
  const nearlyHas = (holder: Shape | undefined, key: string) =>
    [...(holder?.properties.keys() ?? [])].some((known) => isMisspelling(key, known));
  const isField = (key: string) =>
    !inputs.properties.has(key) && (shape?.properties.has(key) || (nearlyHas(shape, key) && !nearlyHas(inputs, key)));
  const valuesOf = async (keys: string[], shapeOf: (key: string) => Shape | undefined) =>
    Object.fromEntries(
      await Promise.all(keys.map(async (key) => [key, await fieldValue(given.get(key) ?? [], shapeOf(key))])),
    );
  const params = await valuesOf(
    [...given.keys()].filter((key) => !isField(key)),
    (key) => (operation.isWorkflow ? inputs.getProperty(key) : undefined),
  );
  const fields = await valuesOf([...given.keys()].filter(isField), (key) => shape?.getProperty(key));
  const common = {
    operation: name,
    params,
    content_type: flags.contentType,
    each: flags.each && (await textOf(flags.each)),
    select: flags.select,
    pages: flags.pages,
  };
  const hasFields = Object.keys(fields).length > 0;
  if (flags.body === undefined) return { ...common, body: hasFields ? fields : undefined };
  if (shape?.isBinary) return { ...common, body: flags.body.startsWith('@') ? await fileOf(flags.body) : flags.body };
  const text = await textOf(flags.body);
  if (!hasFields) return { ...common, body_text: text };
  const parsed = tryParseJson(text);
  if (isObject(parsed)) return { ...common, body: { ...parsed, ...fields } };
  throw new ScoutError(
    'invalid_arguments',
    '--body is not a JSON object, so no name=value can be added to it.',
    'Put those fields into --body.',
  );
}
