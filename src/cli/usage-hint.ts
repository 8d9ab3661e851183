import type { Command } from 'commander';
import { findNearest, isMisspelling } from '../base/suggestions.js';
import { getShortName } from './settings/setting.js';
import { ALL_SETTINGS } from './settings/table.js';

/** Commander's message for a flag that it does not know. It captures the name, without the dashes or `=value`. */
const UNKNOWN_OPTION_MESSAGE = /unknown option '--([^'=]+)/;
const LOWER_CASE_WORD = /^[a-z]+$/;

/** Returns a hint for a command line that Commander refused with `message`. */
export function suggestArgumentFix(message: string, args: string[], program: Command): string | undefined {
  const [firstArgument = '', ...otherArguments] = args;

  if (message.includes('too many arguments')) {
    const commandNames = listCommandNames(program);
    const misplacedCommand = otherArguments.find((argument) => commandNames.includes(argument));
    if (misplacedCommand) return `The command goes first: ${program.name()} ${misplacedCommand} <spec> ...`;
  }

  const unknownFlag = UNKNOWN_OPTION_MESSAGE.exec(message)?.[1];
  return unknownFlag ? suggestForUnknownFlag(unknownFlag, firstArgument, program) : undefined;
}

/** `serve` is the default command, so a misspelt command is taken for the spec of `serve`, and fails as one. */
export function suggestCommand(firstArgument: string, program: Command): string | undefined {
  const commandNames = listCommandNames(program);
  if (!LOWER_CASE_WORD.test(firstArgument) || commandNames.includes(firstArgument)) return undefined;

  const [intended] = findNearest(firstArgument, commandNames, 1);
  return intended ? `Did you mean the command "${intended}"?` : undefined;
}

function suggestForUnknownFlag(flagName: string, commandName: string, program: Command): string | undefined {
  const setting = ALL_SETTINGS.find((candidate) => getShortName(candidate) === flagName);
  if (setting?.variable) return `That setting has no flag. Set the variable ${setting.variable}.`;

  // Commander makes its own suggestion, but only from the options that are in the help.
  const command = program.commands.find((candidate) => candidate.name() === commandName);
  const intended = command?.options.find((option) => option.hidden && isMisspelling(flagName, option.name()));
  if (intended) return `Did you mean ${intended.long}?`;

  if (commandName === 'call') return `To pass a parameter, write ${flagName}=value.`;
  return undefined;
}

function listCommandNames(program: Command): string[] {
  return program.commands.map((command) => command.name());
}
