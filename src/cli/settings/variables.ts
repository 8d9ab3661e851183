import { type Command, Option } from 'commander';
import { isMisspelling } from '../../base/suggestions.js';
import { remark } from '../print.js';
import { SETTINGS, variableOf } from './table.js';
import { readTextFile } from './text-file.js';
import { readScalar, type Variables } from './values.js';

const PREFIX = variableOf('');

/** The environment, over the file of `--env-file`. */
export async function readVariables(command: Command): Promise<{ variables: Variables; envFile?: string }> {
  const envFile: string | undefined = command.getOptionValue('envFile') ?? process.env.OPENAPI_SCOUT_ENV_FILE;
  const fromFile = envFile ? (await import('dotenv')).parse(await readTextFile(envFile, 'the file of variables')) : {};
  return { variables: { ...fromFile, ...process.env }, envFile };
}

/** An option of one command, which a variable can give too. */
export function option(usage: string, help: string): Option {
  const made = new Option(usage, help);
  return made.env(variableOf(made.name()));
}

/** Fills a command's own options. Commander alone knows no `--env-file`, and reads `false` as true. */
export async function applyVariables(program: Command, command: Command): Promise<void> {
  const { variables } = await readVariables(command);
  for (const own of command.options) {
    if (!own.envVar || command.getOptionValueSource(own.attributeName()) === 'cli') continue;
    const text = variables[own.envVar];
    const setting = { kind: own.isBoolean() ? ('switch' as const) : ('text' as const), choices: own.argChoices };
    command.setOptionValue(own.attributeName(), text ? readScalar(setting, text, own.envVar) : undefined);
  }
  warnOfSlips(program, Object.keys(variables));
}

/** A misspelt OPENAPI_SCOUT_READ_ONLY must not pass in silence. Other names may be the user's own. */
function warnOfSlips(program: Command, names: string[]): void {
  const known = [
    ...SETTINGS.flatMap(({ flag }) => (flag ? variableOf(flag) : [])),
    ...['config', 'env-file'].map(variableOf),
    ...program.commands.flatMap(({ options }) => options.flatMap(({ envVar }) => envVar ?? [])),
  ];
  for (const name of names.filter((given) => given.startsWith(PREFIX) && !known.includes(given))) {
    const meant = known.find((right) => isMisspelling(name.slice(PREFIX.length), right.slice(PREFIX.length)));
    if (meant) remark(`${name} is no setting, and has no effect. Did you mean ${meant}?`);
  }
}
