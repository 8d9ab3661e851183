/** HTTP header names ignore case, so every map of headers is kept by lower-case name. */
export function lowerCaseNames(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}

export function isSuccessStatus(status: number): boolean {
  return status >= 200 && status < 300;
}
