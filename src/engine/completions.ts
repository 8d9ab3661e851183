import type { Engine } from './engine.js';

/** The names that contain the typed text. Those that start with it come first, and then the shorter ones. */
export function completeNames(names: readonly string[], typed: string): string[] {
  const wanted = typed.toLowerCase();
  const matches = names.filter((name) => name.toLowerCase().includes(wanted)).sort((a, b) => a.length - b.length);
  const isPrefixMatch = (name: string) => name.toLowerCase().startsWith(wanted);
  return [...matches.filter(isPrefixMatch), ...matches.filter((name) => !isPrefixMatch(name))];
}

/** If no id contains the text, it is used as a search query, so that "create issue" completes too. */
export function completeOperationIds(engine: Engine, typed: string): string[] {
  const ids = completeNames(listOperationIds(engine), typed);
  if (ids.length > 0 || typed.trim() === '') return ids;
  return engine.search({ query: typed }).results.map(({ id }) => id);
}

export function listOperationIds({ apis }: Engine): string[] {
  return apis.all.flatMap(({ catalog }) => catalog.entries.map(({ id }) => catalog.qualify(id)));
}
