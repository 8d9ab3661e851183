// Turns the command line of `call` into the arguments of the `invoke_operation` tool.

import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { addToGroup } from '../../base/collections.js';
import { decodeText } from '../../base/decode.js';
import { invalidSettingsError, ScoutError } from '../../base/errors.js';
import { tryParseJson } from '../../base/exact-json.js';
import { isObject, type JsonObject } from '../../base/json.js';
import { isMisspelling } from '../../base/suggestions.js';
import { truncate } from '../../base/text.js';
import type { Engine } from '../../engine/engine.js';
import { getBodyShape, getParamsShape } from '../../schema/operation-shapes.js';
import type { Shape } from '../../schema/shape.js';
import { takeOperation } from '../arguments.js';
import { readBinaryFile } from '../read-file.js';
import { splitPair } from '../settings/parse-value.js';

const MAX_QUOTED_ARGUMENT_LENGTH = 60;

/** In place of `@file`, this reads stdin. */
const STDIN_REFERENCE = '@-';

/** The flags of `call` that become arguments of the tool. */
export interface CallArgumentFlags {
  body?: string;
  contentType?: string;
  each?: string;
  select?: string;
  pages?: string;
}

/** A name from `name=value`, with one text for each time that it was given. */
type NamedTexts = [name: string, texts: string[]];

/** `args` has the operation, and then its inputs as `name=value`. */
export async function readCallArguments(engine: Engine, args: string[], flags: CallArgumentFlags): Promise<JsonObject> {
  const { operation: operationName, remainingArgs } = takeOperation(args);
  if (!operationName) throw invalidSettingsError('No operation was given.', 'Find one with the search command.');

  const { api, operation } = engine.apis.resolve(operationName);
  const bodyShape = operation.body && getBodyShape(api.catalog.spec, operation.body.media[0]);
  const paramsShape = getParamsShape(api.catalog.spec, operation.parameters);

  const inputs = groupInputsByName(remainingArgs);
  const paramInputs = inputs.filter(([name]) => !isBodyField(name, paramsShape, bodyShape));
  const fieldInputs = inputs.filter(([name]) => isBodyField(name, paramsShape, bodyShape));

  // The inputs of a workflow are read like body fields, because they can be lists and files.
  const params = await readInputs(paramInputs, operation.isWorkflow ? paramsShape : undefined);
  const fields = await readInputs(fieldInputs, bodyShape);

  return {
    operation: operationName,
    params,
    content_type: flags.contentType,
    each: flags.each === undefined ? undefined : await readTextArgument(flags.each),
    select: flags.select,
    pages: flags.pages,
    ...(await readBody(flags.body, fields, bodyShape)),
  };
}

function groupInputsByName(args: string[]): NamedTexts[] {
  const textsByName = new Map<string, string[]>();

  for (const argument of args) {
    const pair = splitPair(argument, '=');
    if (!pair) {
      throw invalidSettingsError(
        `"${truncate(argument, MAX_QUOTED_ARGUMENT_LENGTH)}" is not of the form name=value.`,
        'Put quotes around a value that has spaces.',
      );
    }
    addToGroup(textsByName, pair.name, pair.value);
  }
  return [...textsByName];
}

/** If a parameter and a body field have the same name, the parameter wins. An unknown name is a parameter too. */
function isBodyField(name: string, paramsShape: Shape, bodyShape: Shape | undefined): boolean {
  if (!bodyShape || paramsShape.properties.has(name)) return false;
  if (bodyShape.properties.has(name)) return true;

  // A misspelt field goes into the body, so that the validation error can suggest the right name.
  return hasSimilarProperty(bodyShape, name) && !hasSimilarProperty(paramsShape, name);
}

function hasSimilarProperty(shape: Shape, name: string): boolean {
  return [...shape.properties.keys()].some((property) => isMisspelling(name, property));
}

async function readInputs(inputs: NamedTexts[], parentShape: Shape | undefined): Promise<JsonObject> {
  const entries = await Promise.all(
    inputs.map(async ([name, texts]) => [name, await readInputValue(texts, parentShape?.getProperty(name))]),
  );
  return Object.fromEntries(entries);
}

/** A repeated name gives a list. So does a single value for a field that takes a list, unless it is a JSON list. */
async function readInputValue(texts: string[], shape: Shape | undefined): Promise<unknown> {
  const takesList = shape?.types.includes('array') === true;
  const itemShape = takesList ? shape?.items : shape;
  const values = await Promise.all(texts.map((text) => (itemShape?.isBinary ? readFileArgument(text) : text)));
  if (values.length > 1) return values;

  const isJsonList = texts[0]?.startsWith('[');
  return takesList && !isJsonList ? values : values[0];
}

/** Joins `--body` and the fields that were given as `name=value`. */
async function readBody(
  bodyFlag: string | undefined,
  fields: JsonObject,
  bodyShape: Shape | undefined,
): Promise<{ body: unknown } | { body_text: string }> {
  const hasFields = Object.keys(fields).length > 0;
  if (bodyFlag === undefined) return { body: hasFields ? fields : undefined };
  if (bodyShape?.isBinary) return { body: await readFileArgument(bodyFlag) };

  const text = await readTextArgument(bodyFlag);
  if (!hasFields) return { body_text: text };

  const parsed = tryParseJson(text);
  if (isObject(parsed)) return { body: { ...parsed, ...fields } };
  throw new ScoutError(
    'invalid_arguments',
    '--body is not a JSON object, so no name=value can be added to it.',
    'Put those fields into --body.',
  );
}

/** `@file` gives the text of that file. Any other argument is returned as it is. */
async function readTextArgument(argument: string): Promise<string> {
  if (!argument.startsWith('@')) return argument;
  return decodeText(await readReferencedBytes(argument));
}

/** `@file` gives that file as an upload. Any other argument is returned as it is. */
async function readFileArgument(argument: string): Promise<JsonObject | string> {
  if (!argument.startsWith('@')) return argument;

  const bytes = await readReferencedBytes(argument);
  const base64 = bytes.toString('base64');
  if (argument === STDIN_REFERENCE) return { base64 };
  return { base64, name: basename(argument.slice(1)) };
}

function readReferencedBytes(reference: string): Promise<Buffer> {
  if (reference === STDIN_REFERENCE) return buffer(process.stdin);
  return readBinaryFile(reference.slice(1), 'the file');
}
