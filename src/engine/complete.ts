import type { Engine } from './engine.js';

/** The names that start with what was typed, then those that contain it. */
export function completions(names: readonly string[], typed: string): string[] {
  const wanted = typed.toLowerCase();
  const containing = names.filter((name) => name.toLowerCase().includes(wanted));
  const starts = (name: string) => Number(name.toLowerCase().startsWith(wanted));
  return containing.sort((a, b) => starts(b) - starts(a) || a.length - b.length);
}

export function operationIds({ apis }: Engine): string[] {
  return apis.all.flatMap(({ catalog }) => catalog.entries.map(({ id }) => catalog.qualify(id)));
}

/** Text that is part of no id is searched for, so that "create issue" completes too. */
export function operationCompletions(engine: Engine, typed: string): string[] {
  const ids = completions(operationIds(engine), typed);
  return ids.length > 0 || typed.trim() === '' ? ids : engine.search({ query: typed }).results.map(({ id }) => id);
}
