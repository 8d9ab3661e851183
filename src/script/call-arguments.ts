import { ScoutError } from '../base/errors.js';
import { isObject } from '../base/json.js';
import { suggest } from '../base/suggestions.js';
import { truncate } from '../base/text.js';
import type { ScriptCallArguments, ScriptHost } from './operation.js';

const OPTION_NAMES = {
  call: ['content_type', 'validate', 'reply', 'body_text'],
  all: ['content_type', 'validate', 'body_text'],
};

/** Checks the positional arguments of a script's `call` or `all`. */
export function readCallArguments(host: ScriptHost, name: 'call' | 'all', given: unknown[]): ScriptCallArguments {
  const [operation, params, body] = given;
  const options = given[3] ?? {};
  const usageError = (message: string) =>
    new ScoutError('invalid_arguments', message, `Write ${name}(operation, params, body, options).`);

  if (typeof operation !== 'string') throw usageError('The first argument must be the id of an operation.');
  if (!isObject(options)) throw usageError('options must be an object.');

  const optionNames = OPTION_NAMES[name];
  const unknownName = Object.keys(options).find((key) => !optionNames.includes(key));
  if (unknownName !== undefined) {
    throw usageError(`${truncate(unknownName, 60)} is not an option. ${suggest(unknownName, optionNames, 'options')}`);
  }

  const args = host.readArguments({ ...options, operation, params, body });
  const bodyKeys = isObject(body) ? Object.keys(body) : [];
  const bodyLooksLikeOptions = bodyKeys.length > 0 && bodyKeys.every((key) => optionNames.includes(key));
  if (bodyLooksLikeOptions && !host.resolve(args.operation).operation.body) {
    throw usageError('It takes no body. The options are the fourth argument, so pass null before them.');
  }
  return args;
}
