export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asObject(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

export function asArray(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function asString(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

export function asNumber(value: unknown): number | undefined {
  return typeof value === 'number' ? value : undefined;
}

export function asStrings(value: unknown): string[] {
  return asArray(value).filter((item) => typeof item === 'string');
}

/** Reads a member that the value itself has, so that `__proto__` and `constructor` are only names. */
export function getOwn(value: unknown, key: string | number): unknown {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined;
}

export function getAtPath(value: unknown, path: readonly (string | number)[]): unknown {
  return path.reduce(getOwn, value);
}

/** A copy with one member replaced, or removed when `member` is undefined. */
export function withValueAtPath(value: unknown, path: readonly string[], member: unknown): unknown {
  const [key, ...rest] = path;
  if (key === undefined) return member;
  if (Array.isArray(value) && /^(?:\d+|-)$/.test(key)) {
    const index = key === '-' ? value.length : Math.min(Number(key), value.length);
    return value.toSpliced(index, 1, withValueAtPath(value[index], rest, member));
  }
  const copy = { ...asObject(value), [key]: withValueAtPath(getOwn(value, key), rest, member) };
  if (copy[key] === undefined) delete copy[key];
  return copy;
}

export function mapValues<From, To>(
  object: Record<string, From>,
  change: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}

/** The size of a value as compact JSON, in UTF-8 bytes. */
export function jsonByteLength(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value) ?? 'null');
}

export function exceedsDepth(value: unknown, limit: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return limit <= 0 || Object.values(value).some((member) => exceedsDepth(member, limit - 1));
}

/** A text, or a number or boolean that YAML made of one. */
export function asScalarText(value: unknown): string | undefined {
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}
