import { isObject } from '../base/json.js';
import { truncate } from '../base/text.js';

const MOST_FIELDS = 60;
const LONGEST_SHAPE = 1200;

/** The names and types of some data, so that a `select` can be corrected. */
export function shapeOf(data: unknown): string {
  const sketch = (value: unknown, depth: number): string => {
    if (Array.isArray(value)) return value.length === 0 ? '[]' : `[${value.length} × ${sketch(value[0], depth)}]`;
    if (!isObject(value)) return value === null || value === undefined ? 'null' : typeof value;
    if (depth === 0) return '{…}';
    const fields = Object.entries(value)
      .slice(0, MOST_FIELDS)
      .map(([key, member]) => (typeof member === 'object' && member ? `${key}: ${sketch(member, depth - 1)}` : key));
    return `{${fields.join(', ')}${Object.keys(value).length > MOST_FIELDS ? ', …' : ''}}`;
  };
  return (
    [3, 2].map((depth) => sketch(data, depth)).find((text) => text.length <= LONGEST_SHAPE) ??
    truncate(sketch(data, 2), LONGEST_SHAPE)
  );
}
