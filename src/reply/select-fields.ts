import { isObject, type JsonObject } from '../base/json.js';
import { findNearest, formatList } from '../base/suggestions.js';
import { truncate } from '../base/text.js';

const MOST_COMPARED = 2000;

export function eachNode(node: unknown, visit: (node: JsonObject) => void): void {
  if (typeof node !== 'object' || node === null || (isObject(node) && node.type === 'Literal')) return;
  for (const member of Object.values(node)) eachNode(member, visit);
  if (isObject(node)) visit(node);
}

function namesIn(value: unknown, names: Set<string>, withValues: boolean): Set<string> {
  if (typeof value !== 'object' || value === null) return withValues ? names.add(String(value)) : names;
  if (isObject(value)) for (const key of Object.keys(value)) names.add(key);
  for (const member of Object.values(value)) namesIn(member, names, withValues);
  return names;
}

/** The fields that an expression filters or reckons by. A misspelt one, or text without its quotes, would give a confident 0. */
export class ReliedOn {
  private readonly tested = new Set<string>();
  private readonly reckoned = new Set<string>();
  /** Then values of the data become names. */
  private hasGroups = false;

  constructor(expression: unknown) {
    const collect = (part: unknown, names: Set<string>) =>
      eachNode(part, ({ type, name }) => type === 'Field' && names.add(String(name)));
    eachNode(expression, ({ type, name, condition, children }) => {
      if (type === 'FilterProjection') collect(condition, this.tested);
      if (type === 'Function' && name !== 'not_null') collect(children, this.reckoned);
      this.hasGroups ||= type === 'Function' && /^(?:group_by|count_by|sum_by|from_items)$/.test(String(name));
    });
    eachNode(expression, ({ type, name, value }) => {
      if (type !== 'KeyValuePair') return;
      const sources = new Set<string>();
      collect(value, sources);
      // The expression makes this field itself, out of others.
      if (!sources.has(String(name))) for (const names of [this.tested, this.reckoned]) names.delete(String(name));
    });
  }

  doubtAbout(data: unknown): string | undefined {
    if (this.tested.size + this.reckoned.size === 0) return undefined;
    // An empty list has no fields to miss.
    if (!hasRecords(data)) return undefined;
    const keys = namesIn(data, new Set(), false);
    const tested = [...this.tested].filter((name) => !keys.has(name));
    const unknown = [...this.reckoned].filter((name) => !keys.has(name));
    const groups = this.hasGroups && unknown.length > 0 ? namesIn(data, new Set(), true) : keys;
    const absent = tested.length > 0 ? tested : unknown.filter((name) => !groups.has(name));
    if (absent.length === 0) return undefined;
    const [near] = findNearest(absent[0] ?? '', [...keys].slice(0, MOST_COMPARED), 1);
    return [
      `${tested.length > 0 ? 'The filter tests' : 'select uses'} ${truncate(formatList(absent, 4), 120)}, which no record has as a field.`,
      near && `Did you mean ${truncate(near, 60)}?`,
      tested.length > 0 && "If text was meant, put it in 'single quotes'.",
    ]
      .filter(Boolean)
      .join(' ');
  }
}

function hasRecords(value: unknown): boolean {
  if (Array.isArray(value)) return value.length > 0;
  return isObject(value) && Object.values(value).some(hasRecords);
}
