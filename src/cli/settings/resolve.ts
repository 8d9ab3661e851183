import { type Command, Option } from 'commander';
import type { ScoutError } from '../../base/errors.js';
import { asObject, asStrings, isObject, type JsonObject } from '../../base/json.js';
import { SETTINGS, type Setting, type Settings, variableOf } from './table.js';
import { readTextFile } from './text-file.js';
import { Expander, readTexts, type Variables } from './values.js';
import { readVariables } from './variables.js';

const SCHEME_PREFIX = 'OPENAPI_SCOUT_AUTH_';

export interface Resolved {
  settings: Settings;
  /** Values that came from secret-looking variables. */
  secrets: string[];
  unavailable: Map<string, ScoutError>;
  /** The files that the settings were read from. */
  files: string[];
}

function optionOf({ flag, value, help, choices, kind }: Setting): Option {
  const option = new Option(`--${flag} ${value}`.trim(), choices ? `${help}. One of ${choices.join(', ')}` : help);
  return kind === 'switch' ? option : option.argParser((text, before: string[] = []) => [...before, text]);
}

/** Adds the flags of some settings. Those that are not `shown` work, but stay out of this command's help. */
export function addSettings(
  command: Command,
  settings: Setting[],
  shown: (setting: Setting) => boolean = () => true,
): Command {
  command
    .option('--config <file>', 'A YAML or JSON file of settings')
    .option('--env-file <file>', 'A file of NAME=value lines');
  for (const setting of settings.filter(({ flag, value }) => flag && value !== undefined)) {
    command.addOption(optionOf(setting).helpGroup(`${setting.section}:`).hideHelp(!shown(setting)));
  }
  return command;
}

function fromFlag(command: Command, setting: Setting, expander: Expander): unknown {
  if (!setting.flag || setting.value === undefined) return undefined;
  const name = optionOf(setting).attributeName();
  if (command.getOptionValueSource(name) !== 'cli') return undefined;
  const given: unknown = command.getOptionValue(name);
  return typeof given === 'boolean'
    ? given
    : readTexts(setting, asStrings([given].flat()), `--${setting.flag}`, expander);
}

function fromVariable(variables: Variables, setting: Setting, expander: Expander): unknown {
  if (setting.key === 'auth') {
    const schemes = Object.entries(variables).filter(([name, value]) => name.startsWith(SCHEME_PREFIX) && value);
    return schemes.length > 0
      ? Object.fromEntries(schemes.map(([name, value]) => [name.slice(SCHEME_PREFIX.length), value]))
      : undefined;
  }
  const name = setting.flag && variableOf(setting.flag);
  const text = name && variables[name];
  if (!name || !text) return undefined;
  const value = readTexts(
    setting,
    setting.kind === 'pairs' ? text.split(/\r?\n/).filter(Boolean) : [text],
    name,
    expander,
  );
  return setting.flag?.startsWith('no-') ? !value : value;
}

/** A flag wins over a variable, and a variable over the config file. Maps such as headers are merged by name. */
export async function resolveSettings(command: Command): Promise<Resolved> {
  const { variables, envFile } = await readVariables(command);
  const expander = new Expander(variables);
  const configFile: string | undefined = command.getOptionValue('config') ?? variables.OPENAPI_SCOUT_CONFIG;
  const config = configFile ? await (await import('./config-file.js')).readConfig(configFile, expander) : undefined;
  const values: JsonObject = { ...config?.values };
  for (const setting of SETTINGS) {
    for (const value of [fromVariable(variables, setting, expander), fromFlag(command, setting, expander)]) {
      if (value !== undefined)
        values[setting.key] = isObject(value) ? { ...asObject(values[setting.key]), ...value } : value;
    }
  }
  const files = [envFile, configFile].filter((file) => typeof file === 'string');
  for (const scope of [values, ...Object.values(asObject(values.apis)).map(asObject)])
    await readOperationLists(scope, files);
  return { settings: values, secrets: expander.secrets, unavailable: config?.unavailable ?? new Map(), files };
}

/** `@file` stands for the file's lines, less comments. */
async function readOperationLists(scope: JsonObject, files: string[]): Promise<void> {
  for (const key of ['operations', 'excludeOperations'].filter((name) => scope[name])) {
    const lists = asStrings(scope[key]).map(async (item) => {
      if (!item.startsWith('@')) return item;
      files.push(item.slice(1));
      const lines = (await readTextFile(item.slice(1), 'the list of operations'))
        .split('\n')
        .map((line) => line.replace(/(?:^|\s)#.*/, '').trim());
      // An empty list must not pass for no filter, so it stays to be refused.
      return lines.some(Boolean) ? lines.filter(Boolean) : item;
    });
    scope[key] = (await Promise.all(lists)).flat();
  }
}
