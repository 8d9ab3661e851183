import type { Command } from 'commander';
import { findNearest, isMisspelling } from '../base/suggestions.js';
import { SETTINGS, variableOf } from './settings/table.js';

/** What may have been meant by a command line that Commander refused. */
export function optionHint(message: string, [first = '', ...rest]: string[], program: Command): string | undefined {
  const names = program.commands.map((command) => command.name());
  const misplaced = message.includes('too many arguments') && rest.find((word) => names.includes(word));
  if (misplaced) return `The command goes first: ${program.name()} ${misplaced} <spec> ...`;
  const given = /unknown option '--([^'=]+)/.exec(message)?.[1];
  if (!given) return undefined;
  const secret = SETTINGS.find(({ flag, value }) => flag === given && value === undefined);
  if (secret) return `It has no flag. Set ${variableOf(given)}.`;
  // Commander suggests only the options that its help shows.
  const { options = [] } = program.commands.find((command) => command.name() === first) ?? {};
  const meant = options.find((option) => option.hidden && isMisspelling(given, option.name()));
  if (meant) return `Did you mean ${meant.long}?`;
  return first === 'call' ? `A parameter is written ${given}=value.` : undefined;
}

/** A mistyped command is taken for the spec of `serve`. */
export function commandHint(first: string, program: Command): string | undefined {
  const names = program.commands.map((command) => command.name());
  const [meant] = /^[a-z]+$/.test(first) && !names.includes(first) ? findNearest(first, names, 1) : [];
  return meant && `Did you mean the command "${meant}"?`;
}
