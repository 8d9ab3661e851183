/** Reads a field that may be written as one value or as a list of values. */
export function toList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [value];
}
